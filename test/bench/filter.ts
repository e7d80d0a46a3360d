// The longest that `/` holds the UI thread on a million names, beside ranking them in one call.
import { NameFilter } from "../../src/shared/matching/filter.ts";
import { printTable } from "./measure.ts";

const NAMES = { length: 1_000_000, at: (index: number) => `item${index}` };
const SLICE_MS = 12;
/** The first also reads the names. The last is a typo. */
const QUERIES = ["i", "item99", "7 !3", "itme123456"];

function timed<T>(work: () => T): [T, number] {
  const start = performance.now();
  return [work(), performance.now() - start];
}

export async function run(): Promise<void> {
  const [whole, sliced] = [new NameFilter(NAMES), new NameFilter(NAMES)];
  const rows = QUERIES.map((query) => {
    const slices: number[] = [];
    for (let isDone = false; !isDone; ) {
      const [filtered, ms] = timed(() => sliced.advance(query, SLICE_MS));
      slices.push(ms);
      isDone = filtered.isDone;
    }
    const [hits, ms] = timed(() => whole.rank(query));
    return [
      query,
      String(hits.length),
      `${ms.toFixed(0)} ms`,
      String(slices.length),
      `${Math.max(...slices).toFixed(0)} ms`,
    ];
  });
  printTable([["query", "hits", "in one call", "slices", "the longest slice"], ...rows]);
}
