// A search of nixpkgs after edits to one package each, in a copy.
import { execFileSync } from "node:child_process";
import { nixpkgs } from "../support/outside.ts";
import { type Edit, measureEdits } from "./edits.ts";

function copyNixpkgs(folder: string): void {
  const copy = (flags: string): unknown => execFileSync("cp", [flags, `${nixpkgs}/.`, folder], { stdio: "ignore" });
  try {
    copy("-al");
  } catch {
    // Hard links cannot leave their file system.
    copy("-a");
  }
}

const describing = (name: string, word: string): Edit => ({
  what: `a new description of ${name}`,
  file: `pkgs/by-name/${name.slice(0, 2)}/${name}/package.nix`,
  change: (text) => text.replace('description = "', `description = "${word} `),
  query: word,
  wanted: name,
});

export function run(): Promise<void> {
  return measureEdits(copyNixpkgs, [describing("hello", "Wombatful"), describing("ripgrep", "Numbatful")]);
}
