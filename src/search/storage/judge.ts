// Asks the questions of an index's record again, and tells which of its parts still stand.
import type { Host } from "../../../evaluator/host/host.ts";
import { type Reading, recheck } from "../../host/readings/readings.ts";
import { NO_PART } from "../index/findings.ts";
import { INHERITED, type Part, toJson, type Verdict } from "./parts.ts";

/** These change with an edit or a commit of mine, or of themselves, and bring no other modules with them. */
const PASSING = ["env", "time", "tracked", "revision", "modified", "count", "hash"];

const keyOf = ([topic, subject, answer]: Reading): string => `${topic} ${answer} ${subject}`;

/** An index that depends on the clock serves the search that has just built it, and no other. */
export function judge(host: Host, parts: readonly Part[], isJustBuilt: boolean, onChanged?: () => void): Verdict {
  const answers = new Map<string, boolean>();
  const spoiled = new Set<number>();
  const inherited = new Map<string, Reading>();
  let isOnlyMine = true;
  for (const { id, after, readings, mine } of parts) {
    if (spoiled.has(after)) spoiled.add(id);
    const own = new Set(mine);
    for (const reading of readings) {
      if (!isOnlyMine && spoiled.has(id)) break;
      const [topic, subject] = reading;
      const key = keyOf(reading);
      // What was read after a change may no longer be wanted, and is not worth a download.
      const ask = (): boolean => typeof recheck(host, reading, !spoiled.has(id) && id !== INHERITED) !== "string";
      const holds = answers.get(key) ?? ((isJustBuilt && topic === "time") || ask());
      answers.set(key, holds);
      if (!holds && spoiled.size === 0) onChanged?.();
      if (!holds) spoiled.add(id);
      if (!holds && !own.has(subject) && !PASSING.includes(topic)) isOnlyMine = false;
    }
  }
  if (spoiled.size === 0 || !isOnlyMine) return { spoiled: [...spoiled] };
  for (const { id, readings, mine } of parts) {
    if (id !== INHERITED && !spoiled.has(id)) continue;
    const own = new Set(mine);
    for (const reading of readings) {
      if (!own.has(reading[1]) && !PASSING.includes(reading[0])) inherited.set(keyOf(reading), reading);
    }
  }
  const readings = [...inherited.values()];
  return { spoiled: [...spoiled], inherited: toJson({ id: INHERITED, after: NO_PART, readings, mine: [] }) };
}
