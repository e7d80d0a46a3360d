// How long until the marks of a NixOS system's rows are on screen, against one option's value in the same explorer.
import { readFileSync } from "node:fs";
import { nixpkgs } from "../support/outside.ts";
import { Sandbox } from "../support/sandbox.ts";
import { ROUNDS } from "./builds.ts";
import { median, printTable } from "./measure.ts";
import { withPty } from "./terminal.ts";

const SYSTEM = `import ${nixpkgs}/nixos { configuration = {
  fileSystems."/" = { device = "/dev/sda1"; fsType = "ext4"; };
  boot.loader.grub.device = "/dev/sda";
  networking.hostName = "measured";
  services.acpid.enable = true;
  services.openssh.enable = true;
  system.stateVersion = "26.11";
}; }`;

const marked = (name: string): RegExp => new RegExp(`●\\W+${name} `);
const CASES: [title: string, attr: string, wanted: RegExp[]][] = [
  ["one option's value", "config.networking.hostName", [/"measured"/]],
  ["the marks of config", "config.appstream", ["boot", "fileSystems", "networking"].map(marked)],
  ["the marks of services", "config.services.acpid", [marked("acpid"), /acpid +enabled/]],
];
const TIMEOUT_MS = 300_000;

/** Of all threads, in seconds. */
function cpuOf(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

export async function run(): Promise<void> {
  const box = await Sandbox.create();
  const folder = box.write("system", { "default.nix": SYSTEM });
  const time = ([, attr, wanted]: (typeof CASES)[number]) =>
    withPty(
      ["--no-eval-cache", "-f", folder, "-A", attr],
      { env: { XDG_CACHE_HOME: box.path("cache") } },
      async (pty) => {
        await pty.until(() => wanted.every((pattern) => pattern.test(pty.screen)), TIMEOUT_MS);
        return { wall: (performance.now() - pty.spawnedAt) / 1000, cpu: cpuOf(pty.process.pid) };
      },
    );
  try {
    // Fills the parse cache.
    await time(CASES[0]);
    const runs = CASES.map(() => []);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [at, each] of CASES.entries()) runs[at].push(await time(each));
    }
    const middle = (at: number, figure: string) => median(runs[at].map((each) => each[figure]));
    const rows = CASES.map(([title], at) => {
      const ratios = ["wall", "cpu"].map((figure) => middle(at, figure) / middle(0, figure));
      return [title, ...[middle(at, "wall"), ...ratios].map((value) => value.toFixed(2))];
    });
    printTable([["on screen", "wall s", "wall over one value", "CPU over one value"], ...rows]);
  } finally {
    await box.remove();
  }
}
