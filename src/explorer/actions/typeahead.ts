// Keys that arrive while an action waits for a value.
//
// They queue up, so that typing fast means the same as typing slowly. But the value may never come, so some keys get
// past: Esc and ^c cancel, and once the user has been told of the wait, moving the cursor means giving up on it.

import type { ActionName } from "../keys/table.ts";
import { contextOf, emit, type State } from "../state/state.ts";
import { PATIENCE_MS } from "../state/wait.ts";
import type { Input } from "../terminal/input.ts";
import { cancel } from "./cancel.ts";
import { dispatch } from "./dispatch.ts";

const MOVES = new Set<ActionName | undefined>([
  ...(["down", "up", "nextSibling", "previousSibling", "first", "last", "close", "zoomOut"] as const),
  ...(["halfPageDown", "halfPageUp", "pageDown", "pageUp", "help", "log", "quit"] as const),
]);
const OPENERS = new Set<ActionName | undefined>([
  "filter",
  "search",
  "expression",
  "apply",
  "bookmarks",
  "help",
  "tryValue",
  "since",
  "update",
]);

const keyOf = (input: Input | undefined): string => (input?.kind === "key" ? input.key : "");
const actionOf = ({ keymap }: State, input: Input | undefined): ActionName | undefined =>
  keymap.actionFor("tree", keyOf(input));
const isMove = (state: State, input: Input): boolean =>
  input.kind === "wheel" || input.kind === "click" || MOVES.has(actionOf(state, input));

/** Whether the queued keys leave a prompt open, which an Esc after them is meant to close. */
function endsInPrompt(state: State): boolean {
  const { queue } = state;
  const closed = queue.findLastIndex((input) => ["enter", "escape"].includes(keyOf(input)));
  return queue.slice(closed + 1).some((input) => OPENERS.has(actionOf(state, input)));
}

/** Lets the queued keys go ahead if they need nothing from the wait and the user has had enough of it. */
function release(state: State, hasJustTyped: boolean): State {
  const { waiting, queue } = state;
  if (!waiting || state.mode.kind !== "tree" || !queue.every((input) => isMove(state, input))) return state;
  const isOverdue = state.now - waiting.since >= PATIENCE_MS;
  const isQuitting = actionOf(state, queue.at(-1)) === "quit";
  // A copy that is nearly done is worth the moment, since `ypq` is a common way to leave.
  const isReleased = isQuitting
    ? isOverdue || waiting.activity !== "copying"
    : isOverdue && hasJustTyped && !waiting.essential;
  if (!isReleased) return state;
  return {
    ...state,
    waiting: undefined,
    background: waiting.activity ? [...state.background, waiting] : state.background,
  };
}

/** Runs queued keys until one has to wait. They never answer a question that they were typed too early to see. */
export function drain(state: State, hasJustTyped = false): State {
  let next = release(state, hasJustTyped);
  while (next.queue.length > 0 && !next.waiting && !next.exit && next.mode.kind !== "confirm") {
    next = release(dispatch({ ...next, queue: next.queue.slice(1) }, next.queue[0]), false);
  }
  return next;
}

export function receive(state: State, input: Input): State {
  const action = state.keymap.actionFor(contextOf(state), keyOf(input));
  if (state.mode.kind === "confirm") return drain(dispatch(state, input));
  if (state.waiting) {
    if (action === "suspend") return emit(state, { kind: "suspend" });
    if (action === "interrupt" && state.waiting.essential && state.known.size === 0)
      return { ...state, exit: { status: 130 } };
    if (action === "interrupt" || (action === "escape" && !endsInPrompt(state))) return cancel(state) ?? state;
  }
  return drain({ ...state, queue: [...state.queue, input] }, true);
}
