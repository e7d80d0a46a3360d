// Esc and ^c, and the answers to the question before a build.

import type { Question } from "../../shared/protocol/protocol.ts";
import { answerTo, isReloading, learn } from "../state/known.ts";
import { subjectOf } from "../state/row.ts";
import { type Action, emit, type Failure, type State, say, TREE } from "../state/state.ts";
import { popView } from "../state/views.ts";
import { allWaits, attempt, Unanswered } from "../state/wait.ts";
import { focusQuestion, isSpinning } from "../state/wants.ts";

const CANCELLED_RELOAD: Failure = { status: "failed", message: "the reload was cancelled", report: "" };

export const quit: Action = (state) => ({ ...state, exit: { status: 0 } });

/** What is being worked out about the cursor's row; in a tree that is no value, about any row. */
function cursorWork(state: State): Question[] {
  const { cursor } = state.view;
  const focus = focusQuestion(state);
  const listings = cursor.node
    ? [...state.wanted.values()].map(({ question }) => question).filter(({ kind }) => kind === "tree")
    : [];
  return focus && (focus.kind === "preview" || isSpinning(state, focus)) ? [focus, ...listings] : listings;
}

/** Undefined when there is nothing to cancel. */
export function cancel(state: State): State | undefined {
  const isPrompting = state.mode.kind !== "tree" && state.mode.kind !== "pager";
  const work = isPrompting ? [] : cursorWork(state);
  if (work.length === 0 && !state.unfolding && allWaits(state).length === 0) return undefined;
  // The files have changed all the same, so the tree that stays is not current.
  const brokenEdit = isReloading(state) && state.load < state.loadsStarted ? CANCELLED_RELOAD : state.brokenEdit;
  const stopped = work.reduce((next, question) => {
    const answer = question.kind === "tree" ? answerTo(state, question) : undefined;
    return learn(next, question, { status: "cancelled", answer });
  }, state);
  const dropped = state.queue.length;
  const text =
    dropped === 0 ? "cancelled" : `cancelled, with the ${dropped === 1 ? "key" : `${dropped} keys`} typed ahead`;
  return say(
    emit(
      {
        ...stopped,
        brokenEdit,
        waiting: undefined,
        background: [],
        queue: [],
        progress: undefined,
        unfolding: undefined,
      },
      { kind: "abort" },
    ),
    text,
    "warning",
  );
}

export function escapeKey(state: State): State {
  if (state.mode.kind === "find") return { ...state, mode: state.mode.pager };
  if (state.mode.kind !== "tree") return { ...state, mode: TREE };
  const cancelled = cancel(state);
  if (cancelled) return cancelled;
  if (state.marked) return say({ ...state, marked: undefined }, "unmarked");
  return subjectOf(state.view.top) ? popView(state) : state;
}

export function interrupt(state: State): State {
  if (state.mode.kind !== "tree") return { ...state, mode: TREE };
  // A value that was only just asked for gets a moment, to show whether there is anything to cancel.
  const focus = focusQuestion(state);
  if (focus?.kind === "preview" && !isSpinning(state, focus)) throw new Unanswered();
  return cancel(state) ?? quit(state);
}

export function allowBuild(state: State): State {
  if (state.mode.kind !== "confirm") return state;
  const { wait, behind } = state.mode;
  return attempt({ ...state, mode: behind }, wait.action, { ...wait, access: "build", since: state.now });
}

export function refuseBuild(state: State): State {
  if (state.mode.kind !== "confirm") return state;
  return say({ ...state, mode: state.mode.behind, queue: [] }, "nothing was built");
}
