import type { State } from "../state/state.ts";

const KEPT_LINES = 1000;

/** An interrupted evaluation runs its traces again, so a message that is already there is not added. */
export function addToLog(state: State, lines: readonly string[]): State {
  const log = [...new Set([...state.log, ...lines])];
  const added = log.length - state.log.length;
  return added === 0
    ? state
    : { ...state, log: log.slice(-KEPT_LINES), unreadLog: Math.min(KEPT_LINES, state.unreadLog + added) };
}
