// nixpkgs as a flake against nixpkgs as a file, and a download the size of nixpkgs from a server on loopback.
import { execFileSync } from "node:child_process";
import { createReadStream, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { nixBin, nixpkgs } from "../support/outside.ts";
import { Sandbox } from "../support/sandbox.ts";
import { commandOf, ROUNDS, THIS_BUILD } from "./builds.ts";
import { measure, median, printTable, type Run } from "./measure.ts";

const NIXPLORE = commandOf(THIS_BUILD, "eval", "--raw", "--no-eval-cache");

export async function checked(argv: string[], env): Promise<Run> {
  const run = await measure(argv, env);
  if (run.status !== 0) throw new Error(`${argv.join(" ")} failed: ${run.stderr}`);
  return run;
}

export function expectSameAnswer(runs: Run[]) {
  const answers = new Set(runs.map(({ stdout }) => stdout));
  if (answers.size !== 1) throw new Error(`the answers differ: ${[...answers].join(", ")}`);
}

export const middle = (runs: Run[], figure: "wall" | "cpu" | "memory") => median(runs.map((run) => run[figure]));
export const figures = (runs: Run[]) => [
  middle(runs, "wall").toFixed(2),
  middle(runs, "cpu").toFixed(2),
  middle(runs, "memory").toFixed(0),
];

/** A repository whose work tree is a copy of nixpkgs. */
function gitCopy(box: Sandbox) {
  execFileSync("cp", ["-R", nixpkgs, box.path("git")]);
  rmSync(box.path("git/.git"), { recursive: true, force: true });
  box.git("git", "init", "--quiet");
  box.git("git", "-c", "core.compression=0", "-c", "core.safecrlf=false", "add", "--all", "--force");
  box.git("git", "-c", "gc.auto=0", "commit", "--quiet", "--message", "nixpkgs");
  return box.path("git");
}

async function opening(box: Sandbox) {
  const system = await box.evaluate(["-E", "builtins.currentSystem"]);
  const ways = {
    "-f": ["-f", nixpkgs, "-A", "hello.name"],
    "flake in a folder": [`path:${nixpkgs}#legacyPackages.${system}.hello.name`],
    "flake in git": [`${gitCopy(box)}#legacyPackages.${system}.hello.name`],
  };
  const runs = Object.values(ways).map((): Run[] => []);
  // The first round fills the caches.
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [index, args] of Object.values(ways).entries()) {
      const run = await checked([...NIXPLORE, ...args], box.env);
      if (round > 0) runs[index].push(run);
    }
  }
  expectSameAnswer(runs.flat());
  const ratio = (index: number, figure) => (middle(runs[index], figure) / middle(runs[0], figure)).toFixed(2);
  printTable([
    ["hello.name", "wall s", "CPU s", "MB", "wall over -f", "CPU over -f"],
    ...Object.keys(ways).map((name, index) => [
      name,
      ...figures(runs[index]),
      ratio(index, "wall"),
      ratio(index, "cpu"),
    ]),
  ]);
}

async function downloading(box: Sandbox) {
  const archive = box.path("nixpkgs.tar.gz");
  execFileSync("tar", ["-czf", archive, "--exclude=.git", "-C", dirname(nixpkgs), basename(nixpkgs)]);
  const { size } = statSync(archive);
  const url = box.server.serve("/nixpkgs.tar.gz", (response) =>
    createReadStream(archive).pipe(response.writeHead(200, { "content-length": size })),
  );
  const args = ["--impure", "--expr", `fetchTarball "${url}"`];
  const runs = {
    "nixplore, first fetch": await checked([...NIXPLORE, ...args], box.env),
    "nixplore, cached": await checked([...NIXPLORE, "--offline", ...args], box.env),
    "Nix, first fetch": await checked([join(nixBin, "nix"), "eval", "--raw", ...args], { ...box.env, ...box.nixEnv }),
  };
  expectSameAnswer(Object.values(runs));
  printTable([
    [`fetchTarball, ${(size / 1e6).toFixed(0)} MB`, "wall s", "CPU s", "MB"],
    ...Object.entries(runs).map(([name, run]) => [name, ...figures([run])]),
  ]);
}

export async function run(): Promise<void> {
  const box = await Sandbox.create();
  try {
    await opening(box);
    await downloading(box);
  } finally {
    await box.remove();
  }
}
