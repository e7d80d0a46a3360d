// The explorer's responsiveness and memory, measured from outside through a pseudo-terminal of 160x50.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { nixBin, nixpkgs } from "../support/outside.ts";
import { ctrl, ENDLESS, KEY, type Pty } from "../support/pty.ts";
import { ROUNDS } from "./builds.ts";
import { median, printTable } from "./measure.ts";
import { atRest, BUSY, LISTED, SIZE, withPty } from "./terminal.ts";

/** Every move changes the selector, so the paint that answers a key is the first one to write the last line. */
const LAST_LINE = `\x1b[${SIZE.rows};1H`;

/** Loaded into the explorer: on a signal, the UI thread collects its garbage and writes down what is left. */
const PROBE = `if (require("node:worker_threads").isMainThread) process.on("SIGUSR2", () => {
  gc();
  const { heapUsed, external, rss } = process.memoryUsage();
  const { user, system } = process.cpuUsage();
  require("node:fs").writeFileSync(process.env.PROBE_FILE, JSON.stringify({ heap: heapUsed + external, rss, cpu: user + system }));
});`;

const quantile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
const spread = (times: number[]): string =>
  `median ${median(times).toFixed(1)} ms, 95th percentile ${quantile(times, 0.95).toFixed(1)} ms`;
const megabytes = (samples: number[]): string =>
  `${samples.map((bytes) => (bytes / 2 ** 20).toFixed(1)).join(", ")} MB`;
const table = [["Explorer, 160x50", "Result"]];
const report = (what: string, result: string): void => void table.push([what, result]);

let folder = "";

/** Every value is evaluated: again.ts has the figures for remembered answers. */
function withExplorer<T>(args: string[], use: (pty: Pty) => Promise<T>, isProbed = false, cache = "cache"): Promise<T> {
  const env = { XDG_CACHE_HOME: join(folder, cache), PROBE_FILE: join(folder, "probe.json") };
  const node = isProbed ? ["--expose-gc", "--require", join(folder, "probe.cjs")] : [];
  return withPty([...args, "--no-eval-cache"], { env, node }, use);
}

async function probe(pty: Pty): Promise<{ heap: number; rss: number; cpu: number }> {
  const file = join(folder, "probe.json");
  writeFileSync(file, "");
  pty.process.kill("SIGUSR2");
  while (readFileSync(file, "utf8") === "") await sleep(10);
  return JSON.parse(readFileSync(file, "utf8"));
}

/** From writing the keys until `text` comes out of the terminal. */
function timeUntil(pty: Pty, keys: string, text = LAST_LINE): Promise<number> {
  const start = performance.now();
  return new Promise((resolve) => {
    let seen = "";
    const listener = pty.process.onData((data) => {
      seen = seen.slice(-text.length) + data;
      if (!seen.includes(text)) return;
      listener.dispose();
      resolve(performance.now() - start);
    });
    pty.type(keys);
  });
}

/** Presses the keys in turn, at the pace of a held key. */
async function keyTimes(pty: Pty, keys: string[], count: number): Promise<number[]> {
  const times = [];
  for (let press = 0; press < count; press++) {
    times.push(await timeUntil(pty, keys[press % keys.length]));
    await sleep(Math.max(0, 33 - times[press]));
  }
  return times;
}

function timeNix(bin: string, tree: string): number {
  const start = performance.now();
  const expression = `builtins.length (builtins.attrNames (import ${tree} { }))`;
  const { stdout } = spawnSync(join(bin, "nix-instantiate"), ["--store", "dummy://", "--eval", "-E", expression], {
    encoding: "utf8",
  });
  if (!(Number(stdout) > 0)) throw new Error("the reference Nix did not list nixpkgs");
  return performance.now() - start;
}

async function launches(tree: string): Promise<void> {
  const times = { nix: [] as number[], empty: [] as number[], filled: [] as number[] };
  for (let round = 0; round < ROUNDS; round++) {
    if (nixBin) times.nix.push(timeNix(nixBin, tree));
    for (const kind of ["empty", "filled"] as const) {
      const untilListed = async (pty: Pty): Promise<void> => {
        await pty.shows(LISTED);
        times[kind].push(performance.now() - pty.spawnedAt);
        await atRest(pty);
      };
      await withExplorer(["-f", tree], untilListed, false, `cache-${round}`);
    }
  }
  for (const kind of ["filled", "empty"] as const) {
    const [ours, theirs] = [median(times[kind]), median(times.nix)];
    const ratio = nixBin ? `, ${(ours / theirs).toFixed(2)} of Nix's ${theirs.toFixed(0)} ms` : "";
    report(`launch to the listing of nixpkgs, ${kind} parse cache`, `${ours.toFixed(0)} ms${ratio}`);
  }
}

async function onNixpkgs(pty: Pty): Promise<void> {
  await pty.shows(LISTED);
  report("key to paint while rows are being forced", spread(await keyTimes(pty, [..."jjjjjjjjj", ctrl("f")], 400)));

  const before = pty.output.length;
  await timeUntil(pty, "j".repeat(50));
  await atRest(pty);
  report("paints of the cursor for a burst of 50 keys", String(pty.output.slice(before).split(LAST_LINE).length - 1));

  const typed = [];
  await timeUntil(pty, "/", "\x1b[7m");
  for (const word of ["ripgrep", "firefx", "python3", "qt6ct", "hlelo"]) {
    for (const letter of word) typed.push(await timeUntil(pty, letter, "\x1b[7m"));
    await timeUntil(pty, ctrl("u"), "\x1b[7m");
  }
  report("key to paint in the / filter over all of nixpkgs", spread(typed));
  await timeUntil(pty, KEY.escape, " help");

  await atRest(pty);
  // V8 collects and compacts a few times in the first seconds after a thread falls idle.
  await sleep(15_000);
  const idle = await probe(pty);
  const again = await probe(pty);
  await sleep(5000);
  const spent = (await probe(pty)).cpu - again.cpu - (again.cpu - idle.cpu);
  report("CPU time in 5 s at rest", `${Math.max(0, spent / 1000).toFixed(0)} ms`);
}

const setOf = (count: number): string[] => [
  "-E",
  `builtins.listToAttrs (builtins.genList (i: { name = "n\${toString i}"; value = i; }) ${count})`,
];

async function scrolling(pty: Pty): Promise<string> {
  await pty.reaches("n0");
  await atRest(pty);
  return spread(await keyTimes(pty, [..."j".repeat(60), "G", ..."k".repeat(60), "g"], 244));
}

/** Each key comes while the last is still being ranked, and counts as answered when the prompt shows it. */
async function filtering(pty: Pty): Promise<string> {
  await pty.reaches("n0");
  await atRest(pty);
  const prompt = (text: string) =>
    pty.until(() => pty.lines.some((line) => new RegExp(`^ ?/ ?${text}( {2}|$)`).test(line)));
  const times = [];
  pty.type("/");
  await prompt("");
  for (const word of ["n123456", "99999", "n12x456", "m654321"]) {
    for (let length = 1; length <= word.length; length++) {
      const start = performance.now();
      pty.type(word[length - 1]);
      await prompt(word.slice(0, length));
      times.push(performance.now() - start);
      await sleep(80);
    }
    pty.type(ctrl("u"));
    await prompt("");
  }
  await pty.type(KEY.escape).shows(" help");
  return `${spread(times)}, longest ${Math.max(...times).toFixed(1)} ms`;
}

async function memoryOverKeys(pty: Pty): Promise<void> {
  await pty.reaches("n0");
  const heaps = [];
  for (let press = 1; press <= 10_000; press++) {
    await timeUntil(pty, "j");
    if (press % 2500 === 0 || press === 500) heaps.push((await probe(pty)).heap);
  }
  report("UI thread's heap after 500, 2,500, 5,000, 7,500 and 10,000 keys", megabytes(heaps));
}

async function reloads(pty: Pty): Promise<void> {
  await pty.reaches("hello");
  await atRest(pty);
  const [times, sizes] = [[] as number[], [] as number[]];
  for (let round = 1; round <= 50; round++) {
    await timeUntil(pty, "y", " path");
    times.push(await timeUntil(pty, "xr", "reloaded"));
    await atRest(pty);
    if (round % 10 === 0) sizes.push((await probe(pty)).rss);
  }
  report("reload of nixpkgs", `median ${median(times).toFixed(0)} ms`);
  report("resident memory after 10, 20, 30, 40 and 50 reloads", megabytes(sizes));
}

/** Until the worker has let go and answered something else. */
async function cancels(pty: Pty): Promise<void> {
  await pty.reaches("a");
  const times = [];
  for (let round = 0; round < 20; round++) {
    await pty.type("l").shows(BUSY);
    times.push(await timeUntil(pty, `${ctrl("c")}yp`, "\x1b]52;"));
    await pty.shows("cancelled");
  }
  report("cancelling an endless value", spread(times));
}

export async function run(): Promise<void> {
  folder = mkdtempSync(join(tmpdir(), "nixplore-bench-"));
  writeFileSync(join(folder, "probe.cjs"), PROBE);
  try {
    if (nixpkgs) {
      await launches(nixpkgs);
      await withExplorer(["-f", nixpkgs], onNixpkgs, true);
      await withExplorer(["-f", nixpkgs, "-A", "hello"], reloads, true);
    } else report("nixpkgs", "skipped: NIXPLORE_NIXPKGS is not set");
    report("key to paint in a set of 100", await withExplorer(setOf(100), scrolling));
    report("key to paint in a set of 1,000,000", await withExplorer(setOf(1_000_000), scrolling));
    report("key to paint in the / filter over 1,000,000 names", await withExplorer(setOf(1_000_000), filtering));
    await withExplorer(["-E", `{ a = ${ENDLESS}; }`], cancels);
    await withExplorer(setOf(20_000), memoryOverKeys, true);
  } finally {
    printTable(table);
    rmSync(folder, { recursive: true, force: true });
  }
}
