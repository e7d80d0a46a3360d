// What is asked a second time, beside Nix's time for the same value: `eval`, a launch, and a reload after an edit.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { nixBin, nixpkgs } from "../support/outside.ts";
import { commandOf, inTurn, OTHER_BUILD, ROUNDS, THIS_BUILD } from "./builds.ts";
import { WORKLOADS } from "./evaluation.ts";
import { measure, median, peakMemory, printTable, type Run } from "./measure.ts";
import { atRest, LISTED, withPty } from "./terminal.ts";

type Sample = Pick<Run, "wall" | "memory">;

const OPTION = "config.services.openssh.ports";
const BUILDS = OTHER_BUILD ? [THIS_BUILD, OTHER_BUILD] : [THIS_BUILD];

let folder = "";
/** For each row, Nix's samples and then each build's. */
const rows = new Map<string, Sample[][]>();

function note(row: string, column: number, sample: Sample): void {
  const columns = rows.get(row) ?? [[], ...BUILDS.map(() => [])];
  rows.set(row, columns);
  columns[column].push(sample);
}

const envWith = (cache: string) => ({
  HOME: folder,
  NIX_PATH: `nixpkgs=${nixpkgs}`,
  XDG_CACHE_HOME: join(folder, cache),
});

async function nix(...args: string[]): Promise<Run> {
  const command = [join(nixBin, "nix-instantiate"), "--store", "dummy://", "--eval", "--strict", ...args];
  const run = await measure(command, envWith("nix"));
  if (run.status !== 0) throw new Error(`the reference Nix failed: ${run.stderr}`);
  return run;
}

async function evalAgain(name: keyof typeof WORKLOADS): Promise<void> {
  const row = `eval again: ${name}`;
  const ours = (at: number) => measure(commandOf(BUILDS[at], "eval", "-E", WORKLOADS[name]), envWith(`eval-${at}`));
  for (const at of BUILDS.keys()) await ours(at);
  for (let round = 0; round < ROUNDS; round++) {
    const expected = await nix("-E", WORKLOADS[name]);
    note(row, 0, expected);
    for (const at of BUILDS.keys()) {
      const run = await ours(at);
      if (run.stdout !== expected.stdout) throw new Error(`${name}: got ${run.stdout}${run.stderr}`);
      note(row, at + 1, run);
    }
  }
}

const setPort = (port: number): void =>
  writeFileSync(join(folder, "configuration.nix"), `{ services.openssh.ports = [ ${port} ]; }`);

/** The first launch evaluates and is then reloaded, and the second finds what the reload left. */
async function launchEditLaunch(at: number, round: number): Promise<void> {
  const args = ["-f", folder, "-A", `${OPTION}.0`];
  const options = { build: BUILDS[at], env: envWith(`explorer-${at}-${round}`) };
  const [before, after] = [40_000 + round, 50_000 + round];
  setPort(before);
  await withPty(args, options, async (pty) => {
    await pty.shows(String(before));
    await atRest(pty);
    setPort(after);
    const start = performance.now();
    await pty.type("r").shows(String(after));
    const wall = (performance.now() - start) / 1000;
    note("an edit and r, to a NixOS option", at + 1, { wall, memory: peakMemory(pty.process.pid) });
    await atRest(pty);
  });
  await withPty(args, options, async (pty) => {
    await pty.shows(String(after));
    const wall = (performance.now() - pty.spawnedAt) / 1000;
    note("a second launch, to a NixOS option", at + 1, { wall, memory: peakMemory(pty.process.pid) });
  });
}

async function firstLaunch(at: number, round: number): Promise<void> {
  await withPty(["-f", nixpkgs], { build: BUILDS[at], env: envWith(`first-${at}-${round}`) }, async (pty) => {
    await pty.shows(LISTED);
    const wall = (performance.now() - pty.spawnedAt) / 1000;
    note("a first launch, to nixpkgs' listing", at + 1, { wall, memory: peakMemory(pty.process.pid) });
  });
}

async function explorer(round: number): Promise<void> {
  const builds = inTurn([...BUILDS.keys()], round);
  for (const at of builds) await launchEditLaunch(at, round);
  const option = await nix(folder, "-A", OPTION);
  for (const row of ["an edit and r, to a NixOS option", "a second launch, to a NixOS option"]) note(row, 0, option);
  note("a first launch, to nixpkgs' listing", 0, await nix("-E", WORKLOADS["list nixpkgs"]));
  for (const at of builds) await firstLaunch(at, round);
}

function cells([reference, ...builds]: Sample[][]): string[] {
  const middle = (samples: Sample[], field: keyof Sample): number => median(samples.map((each) => each[field]));
  const ratio = (samples: Sample[], field: keyof Sample): string =>
    (middle(samples, field) / middle(reference, field)).toFixed(2);
  return [
    `${middle(reference, "wall").toFixed(2)} s, ${middle(reference, "memory").toFixed(0)} MB`,
    ...builds.flatMap((samples) => [ratio(samples, "wall"), ratio(samples, "memory")]),
  ];
}

export async function run(): Promise<void> {
  folder = mkdtempSync(join(tmpdir(), "nixplore-bench-"));
  writeFileSync(join(folder, "default.nix"), "import <nixpkgs/nixos> { configuration = ./configuration.nix; }");
  const only = new RegExp(process.env.BENCH_ONLY ?? "");
  try {
    for (const name of ["firefox.drvPath", "NixOS option", "NixOS system"] as const) {
      if (only.test(name)) await evalAgain(name);
    }
    for (let round = 0; round < ROUNDS && only.test("explorer"); round++) await explorer(round);
  } finally {
    const heads = [
      "Work",
      "Nix",
      "Wall time",
      "Peak memory",
      ...(OTHER_BUILD ? ["Other's time", "Other's memory"] : []),
    ];
    const whole = [...rows].filter(([, columns]) => columns.every((samples) => samples.length > 0));
    printTable([heads, ...whole.map(([row, columns]) => [row, ...cells(columns)])]);
    rmSync(folder, { recursive: true, force: true });
  }
}
