// Decides what the words of a command line name. It looks at folders and standard input; no file is read yet.
import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isRemoteAddress, percentDecode, percentEncode } from "../../evaluator/fetchers/url.ts";
import { Configuration } from "../host/settings/configuration.ts";
import { packageRoot } from "../runtime/bundles.ts";
import type { Target, TargetSpec } from "../shared/protocol/target.ts";
import { enclosingFlake } from "./local-flake.ts";
import { asMachine, configurationIn, type Finder, findMachine, type Machine } from "./machine.ts";
import { searchPathOf } from "./search-path.ts";

/** The words of the command line that say what to open. */
interface TargetWords {
  readonly target?: string;
  readonly file?: string;
  readonly expr?: string;
  readonly machine?: Machine;
  /** From `--option`. */
  readonly settings?: TargetSpec["settings"];
  /** The entries of `-I`. */
  readonly includes?: readonly string[];
}

const has = (folder: string, name: string): boolean => existsSync(join(folder, name));
const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

function fileTarget(word: string, cwd: string): Target {
  return { kind: "file", path: word.startsWith("<") || isRemoteAddress(word) ? word : resolve(cwd, word) };
}

function pathTarget(path: string): Target {
  const isFlakeFile = basename(path) === "flake.nix";
  if (isFlakeFile || has(path, "flake.nix"))
    return { kind: "flake", ref: isFlakeFile ? dirname(path) : path, fragment: "" };
  if (!isFolder(path) || has(path, "default.nix")) return { kind: "file", path };
  if (configurationIn("nixos", path) !== undefined) return asMachine("nixos", { kind: "file", path });
  const ref = enclosingFlake(path);
  return ref === undefined ? { kind: "file", path } : { kind: "flake", ref, fragment: "" };
}

/** A reference that means the same from any folder. */
function anchored(ref: string, cwd: string): string {
  const [, scheme, path, query] = /^(path:|git\+file:)?([^?]*)(.*)$/s.exec(ref) ?? [];
  if (scheme === undefined)
    return /^[a-zA-Z][\w+.-]*:|^[a-zA-Z][\w-]*(\/|$)/.test(path) ? ref : resolve(cwd, path) + query;
  if (path.startsWith("/")) return ref;
  return `${scheme}${scheme === "path:" ? "" : "//"}${percentEncode(resolve(cwd, percentDecode(path)), "/")}${query}`;
}

/** A file or a folder that exists comes first. With a `#`, a bare name is the registry's, as for `nix`. */
function namedTarget(word: string, cwd: string): Target {
  if (/^(<|channel:)/.test(word)) return fileTarget(word, cwd);
  if (existsSync(resolve(cwd, word))) return pathTarget(resolve(cwd, word));
  const [ref, fragment] = word.split(/#(.*)/s);
  const isMissingFile = fragment === undefined && !/[:?]/.test(ref) && /^[./]|\.(nix|json|toml|lock)$/.test(ref);
  if (isMissingFile) return fileTarget(word, cwd);
  return { kind: "flake", ref: anchored(ref, cwd), fragment: percentDecode(fragment ?? "") };
}

function defaultTarget(cwd: string, find: Finder): Target {
  // `npm start` runs in nixplore's own folder, whose flake is only the way to install it.
  if (cwd !== packageRoot() && (has(cwd, "flake.nix") || has(cwd, "default.nix"))) return pathTarget(cwd);
  return find("nixpkgs") === undefined ? { kind: "tour" } : { kind: "file", path: "<nixpkgs>" };
}

function finderFor({ includes = [], settings = [], machine }: TargetWords, cwd: string): Finder {
  return (name) =>
    searchPathOf(includes, machine === "nixos", new Configuration(process.env, settings))
      .filter(({ prefix, path }) => prefix === name || (prefix === "" && !isRemoteAddress(path)))
      .map(({ prefix, path }) => (isRemoteAddress(path) ? path : resolve(cwd, path, prefix === "" ? name : "")))
      .find((path) => isRemoteAddress(path) || existsSync(path));
}

/** With `--home`, a folder's home.nix counts, and not the configuration.nix beside it or a flake around it. */
function isMachineFolder(machine: Machine | undefined, path: string): boolean {
  return machine !== undefined && !has(path, "flake.nix") && configurationIn(machine, path) !== undefined;
}

export function resolveTarget(words: TargetWords, cwd: string): Target {
  const { target, file, expr, machine } = words;
  const find = finderFor(words, cwd);
  let found: Target;
  if (expr !== undefined) found = { kind: "expr", text: expr };
  else if ((file ?? target) === "-") found = { kind: "expr", text: readFileSync(0, "utf8") };
  else if (file !== undefined) found = fileTarget(file, cwd);
  else if (target === undefined) found = machine ? findMachine(machine, find, cwd) : defaultTarget(cwd, find);
  else found = isMachineFolder(machine, resolve(cwd, target)) ? fileTarget(target, cwd) : namedTarget(target, cwd);
  return machine ? asMachine(machine, found) : found;
}
