// What `--nixos`, `--home` and `--darwin` open: what nixos-rebuild, home-manager and darwin-rebuild would build.
import { existsSync, realpathSync } from "node:fs";
import { homedir, hostname, userInfo } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { quoteString } from "../../evaluator/base/quote.ts";
import type { Target } from "../shared/protocol/target.ts";
import { NIXOS_FOLDER } from "./search-path.ts";

export type Machine = "nixos" | "home" | "darwin";

/** The file that `<name>` stands for, if it is on this machine. */
export type Finder = (name: string) => string | undefined;

interface Tool {
  readonly output: string;
  /** The names under `output` that it tries, in order, when none is given. */
  readonly names: () => string[];
  /** What it takes in a folder, if that has no flake. */
  readonly files: readonly string[];
  /** Makes a system of the Nix expression for a configuration. */
  readonly system: (configuration: string) => string;
  readonly find: (find: Finder, cwd: string) => Target;
}

const DARWIN_FOLDER = "/etc/nix-darwin";
const COMMAND_TIMEOUT_MS = 2000;

/** Every command loads this file, and few need the module, which takes 7 ms. */
const outputOf = (program: string, ...args: string[]): string | undefined =>
  process
    .getBuiltinModule("node:child_process")
    .spawnSync(program, args, { encoding: "utf8", timeout: COMMAND_TIMEOUT_MS })
    .stdout?.trim() || undefined;
const shortHostname = (): string => hostname().split(".")[0];
const firstIn = (folders: readonly string[], name: string): string | undefined =>
  folders.map((folder) => join(folder, name)).find(existsSync);

export const pathLiteral = (path: string): string => (/^[\w.+/-]+$/.test(path) ? path : `(/. + ${quoteString(path)})`);

/** The file may be a symlink to where the flake really is. */
function flakeIn(...folders: string[]): Target | undefined {
  const file = firstIn(folders, "flake.nix");
  return file === undefined ? undefined : { kind: "flake", ref: dirname(realpathSync(file)), fragment: "" };
}

function failToFind(what: string, places: string, flag: string): never {
  throw new Error(
    `found no ${what} configuration in ${places}. Name one, as in 'nixplore ${flag} FOLDER' or 'nixplore ${flag} FLAKE#NAME'`,
  );
}

function findNixos(find: Finder, cwd: string): Target {
  const system = find("nixos-system") ?? firstIn([NIXOS_FOLDER], "system.nix");
  const named = process.env.NIXOS_CONFIG || find("nixos-config");
  const found = flakeIn(NIXOS_FOLDER) ?? (system === undefined ? undefined : wholeSystem(system));
  if (found !== undefined) return found;
  if (named) return { kind: "file", path: "<nixpkgs/nixos>", isSystem: true, configuration: resolve(cwd, named) };
  throw new Error(
    `this machine has no NixOS configuration: ${NIXOS_FOLDER} holds no flake.nix, system.nix or configuration.nix. ` +
      "Name one, as in 'nixplore --nixos FOLDER', 'nixplore --nixos FLAKE#HOST' or NIXOS_CONFIG=FILE",
  );
}

function findHome(_: Finder, cwd: string): Target {
  const { HOME_MANAGER_CONFIG: named, XDG_CONFIG_HOME: base } = process.env;
  const folders = ["home-manager", "nixpkgs"].map((name) => join(base || join(homedir(), ".config"), name));
  const flake = named ? undefined : flakeIn(...folders);
  if (flake !== undefined) return flake;
  const file = named ? resolve(cwd, named) : firstIn([...folders, join(homedir(), ".nixpkgs")], "home.nix");
  if (file === undefined) failToFind("home-manager", folders[0], "--home");
  return { kind: "file", path: existsSync(file) ? realpathSync(file) : file };
}

function findDarwin(find: Finder): Target {
  // The last two are what nix-darwin puts on the search path, which `sudo` and scripts tend to lose.
  const usual = [join(DARWIN_FOLDER, "configuration.nix"), join(homedir(), ".nixpkgs/darwin-configuration.nix")];
  const path = find("darwin-config") ?? usual.find(existsSync);
  return (
    flakeIn(DARWIN_FOLDER) ??
    (path ? { kind: "file", path } : failToFind("nix-darwin", `${DARWIN_FOLDER} or <darwin-config>`, "--darwin"))
  );
}

function homeNames(): string[] {
  const user = process.env.USER || userInfo().username;
  const hosts = [shortHostname(), hostname(), outputOf("hostname", "-f") ?? hostname()];
  return [...new Set(hosts.map((host) => `${user}@${host}`)), user];
}

const TOOLS: Readonly<Record<Machine, Tool>> = {
  nixos: {
    output: "nixosConfigurations",
    names: () => [hostname() || "default"],
    files: ["system.nix", "configuration.nix"],
    system: (configuration) => `import <nixpkgs/nixos> { configuration = ${configuration}; }`,
    find: findNixos,
  },
  home: {
    output: "homeConfigurations",
    names: homeNames,
    files: ["home.nix"],
    system: (configuration) =>
      `import <home-manager/modules> { configuration = ${configuration}; pkgs = import <nixpkgs> { }; }`,
    find: findHome,
  },
  darwin: {
    output: "darwinConfigurations",
    names: () => [outputOf("scutil", "--get", "LocalHostName") ?? shortHostname()],
    files: ["darwin-configuration.nix", "configuration.nix"],
    system: (configuration) => `import <darwin> { configuration = ${configuration}; }`,
    find: findDarwin,
  },
};

/** A system.nix is no module: it makes the system itself. */
const wholeSystem = (path: string): Target => ({ kind: "file", path, isSystem: true, configuration: path });

/** The file in a folder that holds the machine's configuration. */
export const configurationIn = (machine: Machine, folder: string): string | undefined =>
  TOOLS[machine].files.map((name) => join(folder, name)).find(existsSync);

/** Takes a flake's fragment for the name of a host, and a file or an expression for a configuration. */
export function asMachine(machine: Machine, target: Target): Target {
  const { output, names, system } = TOOLS[machine];
  if (target.kind === "flake") {
    const wanted = target.fragment ? [target.fragment] : names();
    const [fragment, ...fallbacks] = wanted.map((name) => `.${output}.${quoteString(name)}.config`);
    return { ...target, fragment, ...(fallbacks.length > 0 ? { fallbacks } : {}) };
  }
  if (target.kind === "tour" || target.isSystem) return target;
  if (target.kind === "expr") return { kind: "expr", text: system(`(${target.text}\n)`), isSystem: true };
  if (!target.path.startsWith("/")) return { kind: "expr", text: system(target.path), isSystem: true };
  const configuration = configurationIn(machine, target.path) ?? target.path;
  if (machine === "nixos" && basename(configuration) === "system.nix") return wholeSystem(configuration);
  return { kind: "expr", text: system(pathLiteral(configuration)), isSystem: true, configuration };
}

export const findMachine = (machine: Machine, find: Finder, cwd: string): Target => TOOLS[machine].find(find, cwd);
