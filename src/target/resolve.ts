// Decides what the words of a command line name. It looks at folders and standard input; no file is read yet.
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { quoteString } from "../../evaluator/base/quote.ts";
import { isRemoteAddress, percentDecode, percentEncode } from "../../evaluator/fetchers/url.ts";
import { packageRoot } from "../runtime/bundles.ts";
import type { Target } from "../shared/protocol/target.ts";
import { enclosingFlake } from "./local-flake.ts";
import { NIXOS_FOLDER, searchPathOf } from "./search-path.ts";

/** The words of the command line that say what to open. */
interface TargetWords {
  readonly target?: string;
  readonly file?: string;
  readonly expr?: string;
  readonly nixos: boolean;
  /** The entries of `-I`. */
  readonly includes?: readonly string[];
}

const has = (folder: string, name: string): boolean => existsSync(join(folder, name));
const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

function fileTarget(word: string, cwd: string): Target {
  return { kind: "file", path: word.startsWith("<") || isRemoteAddress(word) ? word : resolve(cwd, word) };
}

function nixosSystem(configuration: string): Target {
  const path = /^[\w.+/-]+$/.test(configuration) ? configuration : `/. + ${quoteString(configuration)}`;
  return { kind: "expr", text: `import <nixpkgs/nixos> { configuration = ${path}; }`, isNixos: true, configuration };
}

function pathTarget(path: string): Target {
  const isFlakeFile = basename(path) === "flake.nix";
  if (isFlakeFile || has(path, "flake.nix"))
    return { kind: "flake", ref: isFlakeFile ? dirname(path) : path, fragment: "" };
  if (!isFolder(path) || has(path, "default.nix")) return { kind: "file", path };
  if (has(path, "configuration.nix")) return nixosSystem(join(path, "configuration.nix"));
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
  const isMissingFile = fragment === undefined && !/[:?]/.test(ref) && /^[./]|\.nix$/.test(ref);
  if (isMissingFile) return fileTarget(word, cwd);
  return { kind: "flake", ref: anchored(ref, cwd), fragment: percentDecode(fragment ?? "") };
}

function defaultTarget(cwd: string, includes: readonly string[]): Target {
  // `npm start` runs in nixplore's own folder, whose flake is only the way to install it.
  if (cwd !== packageRoot() && (has(cwd, "flake.nix") || has(cwd, "default.nix"))) return pathTarget(cwd);
  const hasNixpkgs = searchPathOf(includes).some(({ prefix, path }) => {
    if (prefix === "nixpkgs") return isRemoteAddress(path) || existsSync(resolve(cwd, path));
    return prefix === "" && has(resolve(cwd, path), "nixpkgs");
  });
  return hasNixpkgs ? { kind: "file", path: "<nixpkgs>" } : { kind: "tour" };
}

/** As `nixos-rebuild` finds it. A configuration that is named for this one run comes first. */
function machineTarget(includes: readonly string[], cwd: string): Target {
  const isNamed = Boolean(process.env.NIXOS_CONFIG) || includes.some((entry) => entry.startsWith("nixos-config="));
  const flake = join(NIXOS_FOLDER, "flake.nix");
  if (!isNamed && existsSync(flake)) return { kind: "flake", ref: dirname(realpathSync(flake)), fragment: "" };
  const named =
    process.env.NIXOS_CONFIG || searchPathOf(includes, true).find(({ prefix }) => prefix === "nixos-config")?.path;
  if (named) return { kind: "file", path: "<nixpkgs/nixos>", isNixos: true, configuration: resolve(cwd, named) };
  throw new Error(
    `this machine has no NixOS configuration: ${NIXOS_FOLDER} holds neither flake.nix nor configuration.nix. ` +
      "Name one, as in 'nixplore --nixos FOLDER', 'nixplore --nixos FLAKE#HOST' or NIXOS_CONFIG=FILE",
  );
}

/** With `--nixos`, a flake's fragment is a host name, and a file is a `configuration.nix`. */
function asNixos(target: Target): Target {
  if (target.kind === "flake") {
    return { ...target, fragment: `.nixosConfigurations.${quoteString(target.fragment || hostname())}.config` };
  }
  if (target.kind === "tour" || target.isNixos) return target;
  if (target.kind === "file" && target.path.startsWith("/")) {
    return nixosSystem(has(target.path, "configuration.nix") ? join(target.path, "configuration.nix") : target.path);
  }
  const configuration = target.kind === "file" ? target.path : `(${target.text}\n)`;
  return { kind: "expr", text: `import <nixpkgs/nixos> { configuration = ${configuration}; }`, isNixos: true };
}

export function resolveTarget({ target, file, expr, nixos, includes = [] }: TargetWords, cwd: string): Target {
  let found: Target;
  if (expr !== undefined) found = { kind: "expr", text: expr };
  else if ((file ?? target) === "-") found = { kind: "expr", text: readFileSync(0, "utf8") };
  else if (file !== undefined) found = fileTarget(file, cwd);
  else if (target !== undefined) found = namedTarget(target, cwd);
  else found = nixos ? machineTarget(includes, cwd) : defaultTarget(cwd, includes);
  return nixos ? asNixos(found) : found;
}
