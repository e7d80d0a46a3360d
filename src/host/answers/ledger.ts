// The remembered answers about one target. Values share their thunks, so nobody can say which reading went into which
// answer; but an answer can rest only on what had been read when it was given, which is a start of one list.
import type { LogEntry } from "../../../evaluator/host/host.ts";
import type { Reading } from "../readings/readings.ts";

/** A trace or a warning. The host's own, such as that a tree is dirty, comes again when its question is asked again. */
export interface Line extends LogEntry {
  readonly isHosts: boolean;
}

export type Event = Reading | Line;

export interface Kept {
  /** How many events it rests on. */
  readonly upTo: number;
  /** Serialised, since most of a ledger's answers are never asked for. */
  readonly data: Uint8Array;
}

export interface Ledger {
  readonly events: Event[];
  /** By question, the most recent run's first. */
  readonly answers: Map<string, Kept>;
}

/** Bounds the time to load a ledger. A whole system has about 10,000 events. */
const MOST_EVENTS = 200_000;
const MOST_ANSWERS = 10_000;
export const MOST_ANSWER_BYTES = 16 << 20;

export const emptyLedger = (): Ledger => ({ events: [], answers: new Map() });

export const isReading = (event: Event): event is Reading => Array.isArray(event);

/** Equal for the same event in two evaluations. Equal lines are told apart by how many came before them. */
function keysOf(events: readonly Event[]): string[] {
  const counts = new Map<string, number>();
  return events.map((event) => {
    if (isReading(event)) return `${event[0]} ${event[2]} ${event[1]}`;
    const count = counts.get(event.text) ?? 0;
    counts.set(event.text, count + 1);
    return `${count} ${event.text}`;
  });
}

/** Puts after `events` those of `older` that it lacks. For each start of `older`, gives the start that covers it. */
function append(events: Event[], older: readonly Event[]): number[] {
  const places = new Map(keysOf(events).map((key, at) => [key, at + 1]));
  const covers = [0];
  for (const [at, key] of keysOf(older).entries()) {
    covers.push(Math.max(covers[at], places.get(key) ?? events.push(older[at])));
  }
  return covers;
}

function bounded(events: readonly Event[], candidates: Iterable<[string, Kept]>): Ledger {
  const answers = new Map<string, Kept>();
  let [bytes, needed] = [0, 0];
  for (const [key, kept] of candidates) {
    if (answers.size === MOST_ANSWERS) break;
    if (kept.upTo > MOST_EVENTS || bytes + kept.data.length > MOST_ANSWER_BYTES) continue;
    answers.set(key, kept);
    bytes += kept.data.length;
    needed = Math.max(needed, kept.upTo);
  }
  return { events: events.slice(0, needed), answers };
}

/**
 * All of `live`, and the answers of `past` that rest on no more than its first `upTo` events. Nothing need be checked
 * for this: each answer still rests on all of its own readings.
 */
export function merge(live: Ledger, past: Ledger, upTo: number): Ledger {
  const older = [...past.answers].filter(([key, kept]) => kept.upTo <= upTo && !live.answers.has(key));
  const events = [...live.events];
  const covers = older.length === 0 ? [] : append(events, past.events.slice(0, upTo));
  const moved = older.map(([key, kept]): [string, Kept] => [key, { ...kept, upTo: covers[kept.upTo] }]);
  return bounded(events, [...live.answers, ...moved]);
}
