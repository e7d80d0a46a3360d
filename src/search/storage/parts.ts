// The record of what an index was made from. A finding can depend only on what its evaluator had read by then, so the
// record is kept in parts: each has what one evaluator read for one job, and follows that evaluator's part before.
import { randomInt } from "node:crypto";
import type { Reading } from "../../host/readings/readings.ts";
import type { Entries } from "../index/entries.ts";
import { NO_PART } from "../index/findings.ts";

export interface Part {
  readonly id: number;
  readonly after: number;
  readonly readings: readonly Reading[];
  /** The subjects of those readings that are about my own files. */
  readonly mine: readonly string[];
}

/** The id of the part that has what others' files said, where the findings made from them outlived their own parts. */
export const INHERITED = -1;

/** Random, because two searches may write one index. The ids after it serve that evaluator's further parts. */
export const firstPartId = (): number => randomInt(1, 2 ** 30);

export interface Verdict {
  /** The parts with a reading that has changed, and those after them. */
  readonly spoiled: readonly number[];
  /** The part `INHERITED` for the next index, as JSON. Undefined unless all that changed is my own. */
  readonly inherited?: string;
}

/** A part's JSON is long and starts with its ids, so only the thread that checks it has to parse it all. */
export const toJson = ({ id, after, readings, mine }: Part): string => JSON.stringify({ id, after, readings, mine });

export function idsOf(json: string): Pick<Part, "id" | "after"> {
  return JSON.parse(`${json.slice(0, json.indexOf(',"readings"'))}}`);
}

/** Without the parts that nothing in the index rests on any more. */
export function partsInUse(parts: readonly string[], { columns, count, folders }: Entries): string[] {
  const used = new Set([INHERITED, folders[0].part ?? NO_PART]);
  for (let entry = 0; entry < count; entry++) used.add(columns.part[entry]);
  const kept = parts.toReversed().filter((json) => {
    const { id, after } = idsOf(json);
    return used.has(id) && used.add(after);
  });
  return kept.reverse();
}
