// On real NixOS modules: whatever a file of mine adds to a bare system must lead back to that file.
import { expect, test } from "vitest";
import { itemsOf } from "../../../evaluator/values/lists.ts";
import { leadsToMine } from "../../../src/inspect/causes/cause.ts";
import { listedBy } from "../../../src/inspect/causes/listed.ts";
import { wholeAt } from "../../../src/inspect/modules/whole.ts";
import { asText, textAttribute, tryForce } from "../../../src/inspect/values/read.ts";
import { scopeOf, typed } from "../../shared/selectors/open.ts";
import { scratch } from "../../support/cli.ts";
import { nixpkgs } from "../../support/outside.ts";

const DESKTOP = `{ pkgs, ... }: {
  services.xserver.enable = true;
  services.xserver.desktopManager.xfce.enable = true;
  networking.networkmanager.enable = true;
  virtualisation.docker.enable = true;
  services.postgresql.enable = true;
  services.printing.enable = true;
  hardware.bluetooth.enable = true;
  programs.zsh.enable = true;
  programs.gnupg.agent.enable = true;
  services.tailscale.enable = true;
  fileSystems."/data" = { device = "nas:/x"; fsType = "nfs"; };
  boot.supportedFilesystems = [ "ntfs" ];
  boot.initrd.luks.devices.root.device = "/dev/sda2";
  networking.wg-quick.interfaces.wg0.privateKeyFile = "/k";
  users.users.ann = { isNormalUser = true; shell = pkgs.nushell; };
  i18n.inputMethod = { enable = true; type = "ibus"; };
  services.restic.backups.daily = { repository = "/b"; passwordFile = "/p"; paths = [ "/home" ]; };
  nix.gc.automatic = true;
  fonts.packages = [ pkgs.dejavu_fonts ];
}`;

const SYSTEMS = `let
  system = imports: import ${nixpkgs}/nixos { system = "x86_64-linux"; configuration = {
    inherit imports;
    documentation.nixos.enable = false;
  }; };
  names = each: map (package: package.name) each.config.environment.systemPackages;
in rec {
  desktop = system [ ./desktop.nix ];
  added = with desktop.pkgs.lib; unique (subtractLists (names (system [ ])) (names desktop));
}`;

test.skipIf(!nixpkgs)(
  "each package that my lines add leads to one (skipped without nixpkgs)",
  { timeout: 600_000 },
  () => {
    const scope = scopeOf({ kind: "file", path: scratch({ "default.nix": SYSTEMS, "desktop.nix": DESKTOP }) });
    const whole = wholeAt(scope, typed(scope, "desktop"));
    const added = itemsOf(scope.valueAt(typed(scope, "added"))).map((name) => asText(tryForce(name)));
    const causesOf = (name: string) =>
      listedBy(scope, whole, (item) => textAttribute(scope.evaluator, item, "name") === name);
    expect(added.length).toBeGreaterThan(50);
    expect(added.filter((name) => !causesOf(name).some(leadsToMine))).toEqual([]);
    expect(
      causesOf(textAttribute(scope.evaluator, scope.valueAt(typed(scope, "desktop.pkgs.nano")), "name")).map(
        leadsToMine,
      ),
    ).toEqual([false]);
  },
);
