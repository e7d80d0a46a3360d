// Makes docs/recording.svg: runs the built explorer on a small NixOS configuration in a pseudo-terminal, and films it.
// The waits for evaluation are cut.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { packageRoot } from "../src/runtime/bundles.ts";
import { nixpkgs } from "../test/support/outside.ts";
import { KEY, Pty } from "../test/support/pty.ts";
import { Film } from "./film.ts";

const [COLUMNS, ROWS] = [110, 26];
const BUSY = /[⠀-⣿]|computing…|so far/;

const CONFIGURATION = `{ pkgs, ... }: {
  networking.hostName = "laptop";
  programs.mtr.enable = true;
  services.openssh = {
    enable = true;
    ports = [ 2222 ];
  };
  environment.systemPackages = [ pkgs.ripgrep ];

  fileSystems."/" = { device = "/dev/sda1"; fsType = "ext4"; };
  boot.loader.grub.device = "/dev/sda";
  documentation.nixos.enable = false;
  system.stateVersion = "26.11";
}
`;

if (!nixpkgs) throw new Error("set NIXPLORE_NIXPKGS to a nixpkgs checkout");
const home = mkdtempSync(join(tmpdir(), "nixplore-film-"));
mkdirSync(join(home, "laptop"));
writeFileSync(join(home, "laptop/configuration.nix"), CONFIGURATION);
writeFileSync(join(home, "laptop/default.nix"), "import <nixpkgs/nixos> { configuration = ./configuration.nix; }\n");
const env = { HOME: home, NIX_PATH: `nixpkgs=${nixpkgs}` };
const args = ["-f", join(home, "laptop"), "-A", "config.services.openssh", "--theme", "dark"];
const pty = new Pty(args, { columns: COLUMNS, rows: ROWS, env });
const film = new Film("nixplore on a NixOS configuration");

async function scene(caption: string, keys: string, expected: RegExp, seconds: number): Promise<void> {
  await pty.type(keys).until(() => expected.test(pty.screen), 300_000);
  for (let seen = ""; seen !== pty.screen || BUSY.test(seen); await sleep(700)) seen = pty.screen;
  film.shoot(pty, caption, seconds);
}

try {
  await scene("A NixOS configuration. ● marks what my files set.", "", /●.*openssh/, 3.5);
  await scene("M: only what I set", "M", /only mine[\s\S]*ports/, 3);
  await scene("Each option says who set it; e edits that line", "l/ports\r", /configuration\.nix:6/, 3.5);
  await scene("t: try another value, without an edit", "t[ 22 ]", /ports = \[ 22 \]/, 2);
  await scene("What it would change, before anything is built", KEY.enter, /sshd/, 5);
  await scene("D: what the system needs", `${KEY.backspace}M:config\rD`, /dependencies[\s\S]*system-path/, 3);
  await scene("/ finds a dependency at any depth", "/mtr", /▌.*mtr/, 2);
  await scene("w: why it is there, back to my line", "\rw", /configuration\.nix:3/, 6);
  writeFileSync(join(packageRoot(), "docs/recording.svg"), film.toSvg(COLUMNS));
} finally {
  await pty.close();
  rmSync(home, { recursive: true });
}
