// `nixplore why` against evaluating the `drvPath` of the same target, which it has to do first.
import { join } from "node:path";
import { nixpkgs } from "../support/outside.ts";
import { Sandbox } from "../support/sandbox.ts";
import { commandOf, ROUNDS, THIS_BUILD } from "./builds.ts";
import { measure, median, printTable, type Run } from "./measure.ts";

const SYSTEM = `import ${nixpkgs}/nixos { configuration = {
  fileSystems."/" = { device = "/dev/sda1"; fsType = "ext4"; };
  boot.loader.grub.device = "/dev/sda";
  documentation.nixos.enable = false;
  system.stateVersion = "26.11";
  programs.mtr.enable = true;
}; }`;

export async function run(): Promise<void> {
  const box = await Sandbox.create();
  const system = join(box.write("system", { "default.nix": SYSTEM }), "default.nix");
  // A shell has many matches, each with chains of its own.
  const cases = [
    ["a system", system, "system", ["mtr", "bash"]],
    ["git", nixpkgs, "git", ["pcre2"]],
  ] as const;
  const rows = [["why", "wall s", "wall over drvPath", "CPU over drvPath"]];
  try {
    for (const [title, file, attr, names] of cases) {
      const commands = [
        ["eval", "--no-eval-cache", "-f", file, "-A", `${attr}.drvPath`],
        ...names.map((name) => ["why", "-f", file, "-A", attr, name]),
      ].map((args) => commandOf(THIS_BUILD, ...args));
      const runs = commands.map((): Run[] => []);
      // Fills the parse cache.
      await measure(commands[1], box.env);
      for (let round = 0; round < ROUNDS; round++) {
        for (const [at, command] of commands.entries()) runs[at].push(await measure(command, box.env));
      }
      const failed = runs.flat().find(({ status }) => status !== 0);
      if (failed) throw new Error(failed.stderr || failed.stdout);
      const middle = (at: number, figure: "wall" | "cpu") => median(runs[at].map((each) => each[figure]));
      for (const [at, name] of names.entries()) {
        const ratios = (["wall", "cpu"] as const).map((figure) => middle(at + 1, figure) / middle(0, figure));
        rows.push([`${name} in ${title}`, ...[middle(at + 1, "wall"), ...ratios].map((value) => value.toFixed(2))]);
      }
    }
    printTable(rows);
  } finally {
    await box.remove();
  }
}
