// What explanations cost: an evaluation that neither fails nor warns, and one that fails, beside BENCH_OTHER, which
// should be a build that explains nothing. Any other change between the two builds shows too.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { nixpkgs } from "../support/outside.ts";
import { commandOf, OTHER_BUILD, ROUNDS, THIS_BUILD } from "./builds.ts";
import { measure, median, printTable } from "./measure.ts";

const system = (line: string): string => `(import <nixpkgs/nixos> { configuration = { config, pkgs, ... }: {
  system.stateVersion = "26.11";
  documentation.nixos.enable = false;
  ${line}
}; }).config`;

const PACKAGES = "system.path.drvPath";
const COUNTING = "let f = n: if n < 2 then n else f (n - 1) + f (n - 2); in { n = f 31; }";

/** `shows` is what the explanation must hold. Without it, the evaluation must succeed. */
const WORKLOADS = [
  { name: "NixOS packages", text: system("environment.systemPackages = [ pkgs.jq ];"), attribute: PACKAGES },
  { name: "a hot loop of my own", text: COUNTING, attribute: "n" },
  { name: "unknown option", text: system("services.opensh.enable = true;"), attribute: PACKAGES, shows: "Defined at" },
  {
    name: "infinite recursion",
    text: system("networking.domain = config.networking.domain;"),
    attribute: "networking.domain",
    shows: "The cycle",
  },
  {
    name: "unfree package",
    text: system("environment.systemPackages = [ pkgs.unrar ];"),
    attribute: PACKAGES,
    shows: "Asked for by",
  },
];

export async function run(): Promise<void> {
  if (OTHER_BUILD === undefined) {
    console.log("This part needs a build without explanations: set BENCH_OTHER to its dist/nixplore.cjs.\n");
    return;
  }
  const folder = mkdtempSync(join(tmpdir(), "nixplore-bench-"));
  const rows = [["Workload", "Other build", "This build", "Ratio of wall time", "Of CPU time", "Target"]];
  try {
    for (const { name, text, attribute, shows } of WORKLOADS) {
      writeFileSync(join(folder, "default.nix"), text);
      const sides = [OTHER_BUILD, THIS_BUILD].map((build, at) => ({
        command: commandOf(build, "eval", "-f", folder, "-A", attribute, ...(at === 1 ? ["--no-eval-cache"] : [])),
        env: { NIX_PATH: `nixpkgs=${nixpkgs}`, XDG_CACHE_HOME: join(folder, `cache-${at}`) },
        runs: [],
      }));
      // The first round only fills the caches of parsed files.
      for (let round = 0; round <= ROUNDS; round++) {
        for (const { command, env, runs } of sides) runs.push(await measure(command, env));
        const [bare, explained] = sides.map(({ runs }) => runs.at(-1));
        const isRight = shows ? explained.stderr.includes(shows) : explained.status === 0 && explained.stderr === "";
        if (!isRight || bare.status !== explained.status || bare.stdout !== explained.stdout) {
          throw new Error(`${name}: ${explained.stdout}${explained.stderr}`);
        }
      }
      const [wall, cpu] = ["wall", "cpu"].map((field) =>
        sides.map(({ runs }) => median(runs.slice(1).map((each) => each[field]))),
      );
      const ratios = [wall, cpu].map(([bare, explained]) => (explained / bare).toFixed(2));
      rows.push([name, ...wall.map((seconds) => `${seconds.toFixed(2)} s`), ...ratios, shows ? "1.30" : "1.02"]);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  printTable(rows);
}
