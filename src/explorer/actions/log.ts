import { markStale } from "../state/known.ts";
import type { State } from "../state/state.ts";

const KEPT_LINES = 1000;
const KEPT_MISHAPS = 3;

/** An interrupted evaluation runs its traces again, so a message that is already there is not added. */
export function addToLog(state: State, lines: readonly string[]): State {
  const log = [...new Set([...state.log, ...lines])];
  const added = log.length - state.log.length;
  if (added === 0) return state;
  const relisted = markStale(state, ({ question }) => question.kind === "tree" && question.subject.kind === "log");
  return { ...relisted, log: log.slice(-KEPT_LINES), unreadLog: Math.min(KEPT_LINES, state.unreadLog + added) };
}

export const addMishap = (state: State, report: string): State => ({
  ...addToLog(state, [report]),
  mishaps: [...state.mishaps.filter((other) => other !== report), report].slice(-KEPT_MISHAPS),
});
