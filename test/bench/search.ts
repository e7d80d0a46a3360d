// Search on nixpkgs, beside an uncached `nix search`. It takes about five minutes, and Nix needs 8 GB.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundlePath } from "../../src/runtime/bundles.ts";
import { Search } from "../../src/search/search.ts";
import type { Target } from "../../src/shared/protocol/target.ts";
import { ROOT } from "../../src/shared/selectors/selector.ts";
import { placeOfWanted, type Query, readQueries } from "../search/queries/measure.ts";
import { specOf } from "../support/evaluate.ts";
import { nixBin, nixpkgs } from "../support/outside.ts";
import { ctrl, Pty } from "../support/pty.ts";
import { measure, median, printTable, type Run } from "./measure.ts";

const FOLDER = nixpkgs as string;
const TARGETS: Record<Query["target"], Target> = {
  nixpkgs: { kind: "file", path: FOLDER },
  nixos: { kind: "expr", text: `import ${FOLDER}/nixos { configuration = { }; }` },
};
const EARLY_NAMES = ["lib.strings.toUpper", "python3Packages.requests", "rubyPackages.pry", "vimPlugins.vim-fugitive"];

const seconds = (value: number): string => `${value.toFixed(value < 10 ? 2 : 0)} s`;
const percentile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];

function checked(run: Run): Run {
  if (run.status !== 0) throw new Error(`a measured command failed:\n${run.stderr.slice(-2000)}`);
  return run;
}

/** The resident megabytes of all processes below `pid`. */
function memoryBelow(pid: number | string): number {
  try {
    const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" ").filter(Boolean),
    );
    const own = (child: string): number =>
      Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child}/status`, "utf8"))?.[1] ?? 0);
    return children.reduce((sum, child) => sum + own(child) / 1024 + memoryBelow(child), 0);
  } catch {
    return 0;
  }
}

/** The memory is the peak of the sum over the command and its crawlers. */
async function ourSearch(query: string): Promise<Run> {
  let memory = 0;
  const sampler = setInterval(() => {
    memory = Math.max(memory, memoryBelow(process.pid));
  }, 100);
  const run = await measure([process.execPath, bundlePath("nixplore.cjs"), "search", "-f", FOLDER, query]);
  clearInterval(sampler);
  if (!checked(run).stdout.startsWith("ripgrep\t")) throw new Error(`a wrong first hit:\n${run.stdout}`);
  return { ...run, memory: Math.max(memory, run.memory) };
}

/** Nix first copies the flake to its store. That is timed apart, and not counted. */
async function nixSearch(folder: string): Promise<{ copy: Run; search: Run }> {
  const nix = [join(nixBin as string, "nix"), "--extra-experimental-features", "nix-command flakes"];
  const options = ["--store", join(folder, "store"), "--json"];
  const copy = checked(await measure([...nix, "flake", "prefetch", ...options, `path:${FOLDER}`]));
  const search = await measure([...nix, "search", ...options, "--quiet", "--no-eval-cache", `path:${FOLDER}`, "^"]);
  return { copy, search: checked(search) };
}

async function explorer(cache: string): Promise<Pty> {
  // nixpkgs reads the environment, so only an explorer with ours can use our index.
  const env = { ...process.env, XDG_CACHE_HOME: cache };
  const pty = new Pty(["-f", FOLDER], { columns: 160, rows: 50, env });
  await pty.shows(/[\d,]+ attributes/);
  return pty;
}

async function coldStart(cache: string): Promise<string[][]> {
  const start = performance.now();
  const elapsed = (): string => seconds((performance.now() - start) / 1000);
  const pty = await explorer(cache);
  const rows = [["cold start: the listing", elapsed()]];
  await pty.type(`${ctrl("p")}ripgrep`).reaches("ripgrep");
  rows.push(["cold start: a top-level hit", elapsed()]);
  for (const name of EARLY_NAMES) await pty.type(ctrl("u") + name).shows(`▌ ${name} `);
  rows.push(["cold start: hits in lib and the Python, Ruby and Vim sets", elapsed()]);
  await pty.close();
  return rows;
}

/** Types the tuning queries, and times each key that changes the best hit until the screen shows the new one. */
async function typing(cache: string, search: Search): Promise<string[][]> {
  const pty = await explorer(cache);
  await pty.type(ctrl("p")).shows(search.progress.text);
  const echoes: number[] = [];
  const updates: number[] = [];
  for (const { text } of readQueries("tuning").filter(({ target }) => target === "nixpkgs")) {
    const bests = [...text].map((_, at) => search.hits(text.slice(0, at + 1), 1)[0]?.label.text.slice(0, 40));
    await pty.type(ctrl("u")).shows(`▌ ${search.hits("", 1)[0].label.text}`);
    for (const [at, best] of bests.entries()) {
      const start = performance.now();
      await pty.type(text[at]).shows(`› ${text.slice(0, at + 1).trimEnd()}`);
      echoes.push(performance.now() - start);
      if (best !== undefined && best !== bests[at - 1]) {
        await pty.shows(`▌ ${best}${best.length < 40 ? " " : ""}`);
        updates.push(performance.now() - start);
      }
      // As fast as anyone types.
      await new Promise((resolve) => setTimeout(resolve, 80 - (performance.now() - start)));
    }
  }
  await pty.close();
  const row = (what: string, times: number[]): string[] => [
    `${what}: median, 95th percentile of ${times.length} keys`,
    `${median(times).toFixed(0)} ms, ${percentile(times, 0.95).toFixed(0)} ms`,
  ];
  return [row("key to its echo", echoes), row("key to new hits on screen", updates)];
}

async function open(target: Target): Promise<Search> {
  const search = new Search({ spec: specOf(target, { useCache: true }), base: ROOT }, { onChange: () => {} });
  await search.complete();
  return search;
}

function coverage({ entries }: Search, nixOutput: string): string[] {
  const ours = new Set(
    entries.folders.flatMap(({ path, keys, first }) =>
      keys.filter((_, place) => entries.kindOf(first + place) === "package").map((key) => [...path, key].join(".")),
    ),
  );
  const theirs = Object.keys(JSON.parse(nixOutput)).map((path) => path.split(".").slice(2).join("."));
  const missing = theirs.filter((path) => !ours.has(path));
  return [
    `packages of nix search that the index lacks, of ${theirs.length}`,
    [missing.length, ...missing.slice(0, 5)].join(" "),
  ];
}

function ranking(searches: Record<Query["target"], Search>): void {
  const rows = [["queries", "count", "first", "in the top three", "not in the top three"]];
  for (const set of ["held-out", "tuning"] as const) {
    const placed = readQueries(set).map((query) => ({ ...query, place: placeOfWanted(searches[query.target], query) }));
    const within = (top: number): string => {
      const count = placed.filter(({ place }) => place <= top).length;
      return `${count} (${((100 * count) / placed.length).toFixed(1)}%)`;
    };
    const missed = placed.filter(({ place }) => place > 3).map(({ text }) => text);
    rows.push([set, String(placed.length), within(1), within(3), missed.join("; ")]);
  }
  printTable(rows);
}

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "nixplore-bench-"));
  const cache = join(folder, "cache");
  const own = { HOME: folder, XDG_CACHE_HOME: cache, XDG_STATE_HOME: join(folder, "state") };
  const outer = { ...process.env };
  Object.assign(process.env, own);
  try {
    const nix = await nixSearch(folder);
    const cold = await coldStart(join(folder, "cold"));
    const build = await ourSearch("ripgrep");
    const answers: number[] = [];
    for (const query of ["ripgrep", "rpgrp", "ripgerp", "ripg", "ripgrep"]) answers.push((await ourSearch(query)).wall);
    const searches = { nixpkgs: await open(TARGETS.nixpkgs), nixos: await open(TARGETS.nixos) };
    const cost = ({ wall, cpu, memory }: Run): string => `${seconds(wall)}, ${seconds(cpu)}, ${memory.toFixed(0)} MB`;
    printTable([
      ["measure", "result"],
      ...cold,
      [`nix search: wall, CPU, memory (after ${seconds(nix.copy.wall)} of copying)`, cost(nix.search)],
      [`the full index of ${searches.nixpkgs.progress.text}: the same`, cost(build)],
      ["our wall time over Nix's", (build.wall / nix.search.wall).toFixed(2)],
      coverage(searches.nixpkgs, nix.search.stdout),
      ["nixplore search with the index built, median of 5", seconds(median(answers))],
      ...(await typing(cache, searches.nixpkgs)),
    ]);
    ranking(searches);
  } finally {
    for (const name of Object.keys(own)) delete process.env[name];
    Object.assign(process.env, outer);
    // A store is read-only.
    execFileSync("chmod", ["-R", "u+w", folder]);
    rmSync(folder, { recursive: true, force: true });
  }
}
