// Why a path that the user expects in a source is not there, and what would bring it in.
import { type Bytes, encode } from "../base/bytes.ts";
import type { Input } from "../host/fetcher.ts";
import type { Host } from "../host/host.ts";
import { describeInput } from "./input.ts";

/** The submodule that a path is, or lies in. */
function submoduleAround(host: Host, root: Bytes, path: Bytes): Bytes | undefined {
  const file = `${root}/.gitmodules`;
  if (host.stat(file)?.kind !== "regular") return undefined;
  const declared = host
    .readFile(file)
    .toString("latin1")
    .matchAll(/^\s*path\s*=\s*"?(.*?)\/?"?\s*$/gm);
  return Array.from(declared, ([, folder]) => folder).find((folder) => `${path}/`.startsWith(`${folder}/`));
}

function untracked(host: Host, root: Bytes, path: Bytes): Bytes {
  const inner = submoduleAround(host, root, path);
  if (inner !== undefined && inner !== path) return untracked(host, `${root}/${inner}`, path.slice(inner.length + 1));
  return `Path '${path}' in the repository "${root}" is not tracked by Git. To make it visible, run: git -C "${root}" add -N "${path}"`;
}

function remedyFor(input: Input, isWorkTree: boolean): string {
  if (input.type !== "git") return "Only a 'git+https:' or 'git+ssh:' source with '?submodules=1' has them";
  const parameter = "add '?submodules=1' to its URL (for fetchGit, 'submodules = true')";
  return `To include them, ${isWorkTree ? "set 'inputs.self.submodules = true;' in flake.nix, or " : ""}${parameter}`;
}

/** `path` is relative to `root`, the real folder of the source. Undefined if it simply does not exist. */
export function explainMissing(
  host: Host,
  input: Input,
  root: Bytes,
  isWorkTree: boolean,
  path: Bytes,
): Bytes | undefined {
  const submodule = input.submodules === true || input.type === "path" ? undefined : submoduleAround(host, root, path);
  const isBare = (folder: Bytes): boolean =>
    host.stat(folder)?.kind !== "directory" || host.readDirectory(folder).length === 0;
  if (submodule !== undefined && (isWorkTree || isBare(`${root}/${submodule}`))) {
    const source = encode(describeInput(input));
    return `path '${path}' does not exist in '${source}': '${submodule}' is a Git submodule, and submodules are left out. ${remedyFor(input, isWorkTree)}`;
  }
  return isWorkTree && host.stat(`${root}/${path}`) !== null ? untracked(host, root, path) : undefined;
}
