// What `nixplore profile` costs, over `nixplore eval` of the same value afresh.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { nixpkgs } from "../support/outside.ts";
import { commandOf, ROUNDS, THIS_BUILD } from "./builds.ts";
import { WORKLOADS } from "./evaluation.ts";
import { measure, median, printTable, type Run } from "./measure.ts";

export async function run(): Promise<void> {
  const env = { NIX_PATH: `nixpkgs=${nixpkgs}`, XDG_CACHE_HOME: mkdtempSync(join(tmpdir(), "nixplore-bench-")) };
  async function checked(command: string, expr: string): Promise<Run> {
    const result = await measure(commandOf(THIS_BUILD, command, "--no-eval-cache", "-E", expr), env);
    if (result.status !== 0) throw new Error(`${command} failed: ${result.stderr}`);
    return result;
  }
  const rows = [["profile over eval", "Wall time", "CPU time", "Peak memory"]];
  try {
    for (const name of ["firefox.drvPath", "NixOS option", "NixOS system"]) {
      await checked("eval", WORKLOADS[name]);
      const [plain, profiled]: Run[][] = [[], []];
      for (let round = 0; round < ROUNDS; round++) {
        plain.push(await checked("eval", WORKLOADS[name]));
        profiled.push(await checked("profile", WORKLOADS[name]));
      }
      const ratio = (figure: "wall" | "cpu" | "memory") =>
        median(profiled.map((each) => each[figure])) / median(plain.map((each) => each[figure]));
      rows.push([name, ...(["wall", "cpu", "memory"] as const).map((figure) => ratio(figure).toFixed(2))]);
    }
  } finally {
    rmSync(env.XDG_CACHE_HOME, { recursive: true, force: true });
  }
  printTable(rows);
}
