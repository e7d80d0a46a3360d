// `nixplore eval` beside `nix-instantiate`: whole processes, taking turns, with every answer checked.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundlePath } from "../../src/runtime/bundles.ts";
import { nixBin, nixpkgs } from "../support/outside.ts";
import { measure, median, printTable, type Run } from "./measure.ts";

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);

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

const ours = (expr: string) => [process.execPath, bundlePath("nixplore.cjs"), "eval", "--no-eval-cache", "-E", expr];
const medianOf = (runs: Run[], field: "wall" | "cpu" | "memory") => median(runs.map((each) => each[field]));

async function compare(name: string, expr: string, folder: string): Promise<string[][]> {
  const env = { NIX_PATH: `nixpkgs=${nixpkgs}`, XDG_CACHE_HOME: join(folder, "cache") };
  const reference = [join(nixBin, "nix-instantiate"), "--store", "dummy://", "--eval", "--strict", "-E", expr];
  const runs: Record<string, Run[]> = { Nix: [], "empty cache": [], "filled cache": [] };
  // Round 0 only warms the page cache.
  for (let round = 0; round <= ROUNDS; round++) {
    rmSync(env.XDG_CACHE_HOME, { recursive: true, force: true });
    const expected = await measure(reference, env);
    const results = [expected, await measure(ours(expr), env), await measure(ours(expr), env)];
    const wrong = results.find(({ status, stdout }) => status !== 0 || stdout !== expected.stdout);
    if (wrong) throw new Error(`${name}: expected ${expected.stdout}, got ${wrong.stdout}${wrong.stderr}`);
    if (round > 0) for (const [i, list] of Object.values(runs).entries()) list.push(results[i]);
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
    runs[1].push(await measure(ours("1"), { XDG_CACHE_HOME: join(folder, "cache") }));
  }
  if (runs[1].some(({ stdout }) => stdout !== "1\n")) throw new Error("nixplore eval -E 1 did not print 1");
  const [node, nixplore] = runs.map((list) => medianOf(list, "wall") * 1000);
  console.log(`nixplore eval -E 1: ${nixplore.toFixed(0)} ms, ${(nixplore / node).toFixed(2)}x node -e 1\n`);
}

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "nixplore-bench-"));
  try {
    await startUp(folder);
    const rows = [["Workload", "Run", "Wall time", "CPU time", "Peak memory"]];
    const wanted = new RegExp(process.env.BENCH_ONLY ?? "");
    for (const [name, expr] of Object.entries({ ...WORKLOADS, ...CONTROLS })) {
      if (wanted.test(name)) rows.push(...(await compare(name, expr, folder)));
    }
    printTable(rows);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
