// `nixplore eval` beside `nix-instantiate`: whole processes, taking turns, with every answer checked.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { nixBin, nixpkgs } from "../support/outside.ts";
import { commandOf, inTurn, OTHER_BUILD, ROUNDS, THIS_BUILD } from "./builds.ts";
import { measure, median, printTable, type Run } from "./measure.ts";

const PKGS = "(import <nixpkgs> { })";
const SYSTEM = `(import <nixpkgs/nixos> {
  system = "x86_64-linux";
  configuration = {
    boot.loader.grub.device = "/dev/vda";
    fileSystems."/" = { device = "/dev/vda1"; fsType = "ext4"; };
    networking.firewall.allowedTCPPorts = [ 8080 ];
    services.openssh.enable = true;
    system.stateVersion = "26.11";
  };
})`;

export const WORKLOADS = {
  "list nixpkgs": `builtins.length (builtins.attrNames ${PKGS})`,
  "hello.drvPath": `${PKGS}.hello.drvPath`,
  "firefox.drvPath": `${PKGS}.firefox.drvPath`,
  "NixOS option": "(import <nixpkgs/nixos> { configuration = { }; }).config.services.openssh.ports",
  "NixOS system": `${SYSTEM}.config.system.build.toplevel.drvPath`,
};

/** Never profiled: these show whether the gains carry over. */
const CONTROLS = Object.fromEntries(
  ["git", "libreoffice", "python3Packages.scipy"].map((name) => [`${name}.drvPath`, `${PKGS}.${name}.drvPath`]),
);

const evaluating = (build: string, expr: string) => commandOf(build, "eval", "-E", expr);
const medianOf = (runs: Run[], field: "wall" | "cpu" | "memory") => median(runs.map((each) => each[field]));

/** Turns remembered answers off. A build from before them would refuse the flag. */
const AFRESH = { NIX_CONFIG: "eval-cache = false" };

async function compare(name: string, expr: string, folder: string): Promise<string[][]> {
  const env = { ...AFRESH, NIX_PATH: `nixpkgs=${nixpkgs}`, XDG_CACHE_HOME: join(folder, "cache") };
  const empty = join(folder, "empty");
  const turns: Record<string, () => Promise<Run>> = {
    Nix: () => measure([join(nixBin, "nix-instantiate"), "--store", "dummy://", "--eval", "--strict", "-E", expr], env),
    "empty cache": () => measure(evaluating(THIS_BUILD, expr), { ...env, XDG_CACHE_HOME: empty }),
    "parse cache": () => measure(evaluating(THIS_BUILD, expr), env),
  };
  const otherEnv = { ...env, XDG_CACHE_HOME: join(folder, "other") };
  if (OTHER_BUILD) turns["BENCH_OTHER, parse cache"] = () => measure(evaluating(OTHER_BUILD, expr), otherEnv);
  const runs = Object.fromEntries(Object.keys(turns).map((who): [string, Run[]] => [who, []]));
  const { stdout: expected } = await turns.Nix();
  // This fills the parse caches.
  for (const turn of Object.values(turns).slice(2)) await turn();
  for (let round = 0; round < ROUNDS; round++) {
    rmSync(empty, { recursive: true, force: true });
    for (const [who, turn] of inTurn(Object.entries(turns), round)) {
      const result = await turn();
      if (result.status !== 0 || result.stdout !== expected)
        throw new Error(`${name}: expected ${expected}, got from ${who}: ${result.stdout}${result.stderr}`);
      runs[who].push(result);
    }
  }
  return Object.entries(runs).map(([who, list]) => [
    who === "Nix" ? name : "",
    who,
    ...(["wall", "cpu", "memory"] as const).map((field) => {
      const figure =
        field === "memory" ? `${medianOf(list, field).toFixed(0)} MB` : `${medianOf(list, field).toFixed(2)} s`;
      return who === "Nix" ? figure : `${figure}, ${(medianOf(list, field) / medianOf(runs.Nix, field)).toFixed(2)}x`;
    }),
  ]);
}

async function startUp(folder: string): Promise<void> {
  const runs: [Run[], Run[]] = [[], []];
  for (let round = 0; round < ROUNDS * 4; round++) {
    runs[0].push(await measure([process.execPath, "-e", "1"]));
    runs[1].push(await measure(evaluating(THIS_BUILD, "1"), { ...AFRESH, XDG_CACHE_HOME: join(folder, "cache") }));
  }
  if (runs[1].some(({ stdout }) => stdout !== "1\n")) throw new Error("nixplore eval -E 1 did not print 1");
  const [node, nixplore] = runs.map((list) => medianOf(list, "wall") * 1000);
  console.log(`nixplore eval -E 1: ${nixplore.toFixed(0)} ms, ${(nixplore / node).toFixed(2)}x node -e 1\n`);
}

async function inFolder(use: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "nixplore-bench-"));
  try {
    await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Takes expressions by name, of which BENCH_ONLY picks. */
export function compareWorkloads(workloads: Record<string, string>): Promise<void> {
  return inFolder(async (folder) => {
    const rows = [["Workload, afresh", "Run", "Wall time", "CPU time", "Peak memory"]];
    const wanted = new RegExp(process.env.BENCH_ONLY ?? "");
    for (const [name, expr] of Object.entries(workloads)) {
      if (wanted.test(name)) rows.push(...(await compare(name, expr, folder)));
    }
    printTable(rows);
  });
}

export async function run(): Promise<void> {
  await inFolder(startUp);
  await compareWorkloads({ ...WORKLOADS, ...CONTROLS });
}
