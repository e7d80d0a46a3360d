// Other people's module systems and builders, evaluated afresh. NIXPLORE_PROJECTS names a folder with a checkout of each.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { compareWorkloads } from "./evaluation.ts";

const PKGS = '(import <nixpkgs> { system = "x86_64-linux"; })';

/** Each is given the folder of its checkout. */
export const PROJECTS: Record<string, (folder: string) => string> = {
  "home-manager": (folder) => `(import ${folder}/modules {
    pkgs = ${PKGS};
    configuration = {
      home = { username = "ann"; homeDirectory = "/home/ann"; stateVersion = "26.05"; enableNixpkgsReleaseCheck = false; };
      programs = { git.enable = true; zsh.enable = true; tmux.enable = true; starship.enable = true; };
    };
  }).activationPackage.drvPath`,
  "nix-darwin": (folder) => `(import ${folder} {
    system = "aarch64-darwin";
    configuration = { system.stateVersion = 6; programs.zsh.enable = true; services.openssh.enable = true; };
  }).system.drvPath`,
  nixvim: (folder) => `let
    lib = import <nixpkgs/lib>;
    nixvim = (lib.extend (import ${folder}/lib/overlay.nix)).nixvim;
  in (nixvim.evalNixvim { modules = [ {
    nixpkgs.pkgs = ${PKGS};
    enableMan = false;
    plugins = { lualine.enable = true; telescope.enable = true; web-devicons.enable = true; };
  } ]; }).config.build.package.drvPath`,
  disko: (folder) =>
    `((import ${folder} { })._cliDestroyFormatMount (import ${folder}/example/zfs.nix) ${PKGS}).drvPath`,
  crane: (folder) =>
    `((import ${folder} { pkgs = ${PKGS}; }).buildPackage { src = ${folder}/examples/quick-start; }).drvPath`,
};

export async function run(): Promise<void> {
  const top = process.env.NIXPLORE_PROJECTS;
  const present = Object.entries(PROJECTS).flatMap(([name, expression]) => {
    if (top && existsSync(join(top, name))) return [[name, expression(resolve(top, name))]];
    console.log(`${name} is skipped: NIXPLORE_PROJECTS names no folder that holds a checkout of it.`);
    return [];
  });
  await compareWorkloads(Object.fromEntries(present));
}
