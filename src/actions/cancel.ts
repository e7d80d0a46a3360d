// Esc and ^c, and the answers to the question before a build.
import { answerTo, learn, listingQuestion } from "../state/known.ts";
import { type Action, emit, type State, say, TREE } from "../state/state.ts";
import { popView } from "../state/views.ts";
import { allWaits, attempt } from "../state/wait.ts";
import { focusQuestion } from "../state/wants.ts";
import { type Question, questionKey } from "../worker/protocol.ts";

/** Work that has not shown a spinner yet is nothing that the user could mean to cancel. */
export const SPINNER_AFTER_MS = 150;

export const quit: Action = (state) => ({ ...state, exit: { status: 0 } });

/** What is being worked out about the cursor's row. */
function cursorWork(state: State): Question[] {
  const { cursor } = state.view;
  const focus = focusQuestion(state);
  const diffs = cursor.diff
    ? [...state.wanted.values()].map(({ question }) => question).filter(({ kind }) => kind === "diff")
    : [];
  const isSpinning = (question: Question): boolean =>
    state.now - (state.wanted.get(questionKey(question))?.since ?? state.now) >= SPINNER_AFTER_MS;
  const listing = listingQuestion(cursor);
  return [
    ...(focus && (focus.kind === "preview" || isSpinning(focus)) ? [focus] : []),
    ...(state.wanted.has(questionKey(listing)) ? [listing] : []),
    ...diffs,
  ];
}

/** Undefined when there is nothing to cancel. */
export function cancel(state: State): State | undefined {
  const isPrompting = state.mode.kind !== "tree" && state.mode.kind !== "pager";
  const work = isPrompting ? [] : cursorWork(state);
  if (work.length === 0 && allWaits(state).length === 0) return undefined;
  const stopped = work.reduce((next, question) => {
    const answer = question.kind === "diff" ? answerTo(state, question) : undefined;
    return learn(next, question, { status: "cancelled", answer });
  }, state);
  const dropped = state.queue.length;
  const text =
    dropped === 0 ? "cancelled" : `cancelled, with the ${dropped === 1 ? "key" : `${dropped} keys`} typed ahead`;
  return say(emit({ ...stopped, waiting: undefined, background: [], queue: [] }, { kind: "abort" }), text, "warning");
}

export function escapeKey(state: State): State {
  if (state.mode.kind !== "tree") return { ...state, mode: TREE };
  const cancelled = cancel(state);
  if (cancelled) return cancelled;
  if (state.marked) return say({ ...state, marked: undefined }, "unmarked");
  return state.view.top.diff ? popView(state) : state;
}

export const interrupt: Action = (state) =>
  state.mode.kind === "tree" ? (cancel(state) ?? quit(state)) : { ...state, mode: TREE };

export function allowBuild(state: State): State {
  if (state.mode.kind !== "confirm") return state;
  const { wait, behind } = state.mode;
  return attempt({ ...state, mode: behind }, wait.action, { ...wait, access: "build", since: state.now });
}

export function refuseBuild(state: State): State {
  if (state.mode.kind !== "confirm") return state;
  return say({ ...state, mode: state.mode.behind, queue: [] }, "nothing was built");
}
