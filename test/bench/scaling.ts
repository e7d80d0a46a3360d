// What ten times the input costs: each workload at two sizes, less what an empty evaluation takes.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundlePath } from "../../src/runtime/bundles.ts";
import { measure, printTable } from "./measure.ts";

const SIZES = [200_000, 2_000_000];

/** Each gives `n` again. */
const WORKLOADS = {
  "a long list": "length (filter (i: i > 0) (map (i: i + 1) numbers))",
  "a long string": `stringLength (replaceStrings [ "a" ] [ "b" ] (foldl' (s: _: s + "a") "" numbers))`,
  "a big set": "length (attrNames (listToAttrs (map (i: { name = toString i; value = i; }) numbers)))",
  "repeated `//`": "length (attrNames (foldl' (s: i: s // { ${toString i} = i; }) { } numbers))",
  "repeated `++`": "length (tail (foldl' (xs: i: xs ++ [ i ]) [ 0 ] numbers))",
  "`match` on long text": 'stringLength (head (match "((a|b)*)a?c?" (concatStringsSep "" (map (_: "b") numbers))))',
};

export async function run(): Promise<void> {
  const cache = mkdtempSync(join(tmpdir(), "nixplore-bench-"));
  async function evaluate(body: string, n: number) {
    const program = `with builtins; let numbers = genList (i: i) ${n}; in ${body}`;
    const result = await measure(
      [process.execPath, bundlePath("nixplore.cjs"), "eval", "--no-eval-cache", "-E", program],
      {
        XDG_CACHE_HOME: cache,
      },
    );
    if (result.stdout !== `${n}\n`) throw new Error(`wrong answer for ${body}: ${result.stdout}${result.stderr}`);
    return result;
  }
  try {
    // The first run fills the bytecode cache.
    await evaluate("0", 0);
    const empty = await evaluate("0", 0);
    const rows = [["Workload", ...SIZES.map((n) => `${n.toLocaleString("en")}: CPU s, MB`)]];
    for (const [name, body] of Object.entries(WORKLOADS)) {
      const row = [name];
      for (const n of SIZES) {
        const { cpu, memory } = await evaluate(body, n);
        row.push(`${(cpu - empty.cpu).toFixed(2)}, ${(memory - empty.memory).toFixed(0)}`);
      }
      rows.push(row);
    }
    printTable(rows);
  } finally {
    rmSync(cache, { recursive: true });
  }
}
