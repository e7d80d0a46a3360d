// Jumps to a selector, wherever it comes from.

import { showSelector } from "../../shared/selectors/format.ts";
import { type Selector, type Step, selectorKey, stepKey } from "../../shared/selectors/selector.ts";
import { goBack, goForward } from "../places/trail.ts";
import { isNarrowed, listingQuestion } from "../state/known.ts";
import { childByStep, setOpen } from "../state/outline.ts";
import { hasValue, type Row, subjectOf, valueRoot } from "../state/row.ts";
import { type Action, type State, say, TREE, type View } from "../state/state.ts";
import { moveTo } from "../state/viewport.ts";
import { allViews, anchor, pushView } from "../state/views.ts";
import { need } from "../state/wait.ts";
import { widen } from "./fold.ts";
import { beforeJump } from "./move.ts";

function holds({ top }: View, selector: Selector): boolean {
  const key = selectorKey(selector);
  if (subjectOf(top) || Boolean(top.selector.origin) !== Boolean(selector.origin)) return false;
  return key.startsWith(top.key) && (key !== top.key || top.parent === undefined);
}

function listApplication(state: State, row: Row, step: Step): State {
  const steps = state.applied.get(row.key) ?? [];
  if (steps.some((other) => stepKey(other) === stepKey(step))) return state;
  return { ...state, applied: new Map(state.applied).set(row.key, [...steps, step]) };
}

/** Unfolds the way to `selector`, in the innermost view that holds it, and puts the cursor there. */
export function reveal(state: State, selector: Selector): State {
  const view = allViews(state).find((candidate) => holds(candidate, selector));
  let next = view ? anchor({ ...state, view }) : pushView(state, valueRoot({ ...selector, steps: [] }));
  let row = next.view.top;
  for (const step of selector.steps.slice(row.depth)) {
    need(next, listingQuestion(next, row));
    if (step.kind === "apply") next = listApplication(next, row, step);
    const child = childByStep(next, row, step);
    if (!child && isNarrowed(next, row)) return reveal(widen(state), selector);
    if (!child) break;
    next = setOpen(next, [row], true);
    row = child;
  }
  return anchor(moveTo({ ...next, mode: TREE }, row));
}

/** For a selector that may be out of date or mistyped. */
export function revealNearest(state: State, selector: Selector): State {
  const nearest = need(state, { kind: "nearest", selector });
  const next = reveal(state, nearest);
  return nearest.steps.length === selector.steps.length
    ? next
    : say(next, `there is no ${showSelector(selector)}`, "warning");
}

export const jumpTo = (state: State, selector: Selector): State => revealNearest(beforeJump(state), selector);

const retrace =
  (go: typeof goBack<Selector>, atEnd: string): Action =>
  (state) => {
    const move = go(state.trail, state.view.cursor.selector);
    return move ? revealNearest({ ...state, trail: move.trail }, move.place) : say(state, atEnd);
  };

export const back = retrace(goBack, "no earlier place");
export const forward = retrace(goForward, "no later place");

/** From a tree that is no value, it goes to the row's own value. */
export function toCounterpart(state: State): State {
  const { cursor } = state.view;
  if (subjectOf(cursor))
    return hasValue(cursor) ? jumpTo(state, cursor.selector) : say(state, "this row is no Nix value");
  const counterpart = need(state, { kind: "counterpart", selector: state.view.cursor.selector });
  return counterpart
    ? jumpTo(state, counterpart)
    : say(state, "this is not under the config or options of a module system");
}
