// What some tests need from outside the project. Each is undefined where it is missing, and its tests then skip.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";

function located(variable: string, marker: string): string | undefined {
  const folder = process.env[variable];
  return folder && existsSync(join(folder, marker)) ? resolve(folder) : undefined;
}

/** A nixpkgs checkout. */
export const nixpkgs = located("NIXPLORE_NIXPKGS", "pkgs/top-level/all-packages.nix");
/** The folder that holds the reference `nix` and `nix-instantiate`. */
export const nixBin = located("NIXPLORE_NIX_BIN", "nix-instantiate");
/** The folder of shared cases and their runners. */
export const shared = located("NIXPLORE_SHARED", "cases/language.jsonl");
