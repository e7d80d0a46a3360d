// A search of a NixOS system after edits to its configuration.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { nixpkgs } from "../support/outside.ts";
import { type Edit, measureEdits } from "./edits.ts";

const CONFIGURATION = `{ lib, pkgs, ... }: {
  config.fileSystems."/" = { device = "/dev/sda1"; fsType = "ext4"; };
  config.boot.loader.grub.device = "/dev/sda";
  config.system.stateVersion = "26.11";
  config.users.users.ann.isNormalUser = true;
  config.environment.systemPackages = [ pkgs.git ];
}`;

const adding = (what: string, line: string, query: string, wanted: string): Edit => ({
  ...{ what, query, wanted },
  file: "configuration.nix",
  change: (text) => text.replace(/}$/, `  ${line}\n}`),
});

export function run(): Promise<void> {
  const prepare = (folder: string): void => {
    writeFileSync(join(folder, "default.nix"), `import ${nixpkgs}/nixos { configuration = ./configuration.nix; }`);
    writeFileSync(join(folder, "configuration.nix"), CONFIGURATION);
  };
  return measureEdits(prepare, [
    adding("a new option", 'options.my.wombat = lib.mkEnableOption "it";', "wombat", "config.my.wombat"),
    adding("a new setting", 'config.networking.hostName = "platypus";', "'platypus", "config.networking.hostName"),
    adding(
      "a new service",
      "config.services.openssh.enable = true;",
      "ssh/sshd_config",
      'config.environment.etc."ssh/sshd_config"',
    ),
  ]);
}
