import { leave } from "../places/trail.ts";
import { firstVisible, lastVisible, rowAfter, sibling, visibleParent, walk } from "../state/outline.ts";
import { frameOf, subjectOf } from "../state/row.ts";
import type { Action, State } from "../state/state.ts";
import { moveTo, place, scroll, treeHeight } from "../state/viewport.ts";

/** Notes where the cursor is, for `[`. */
export function beforeJump(state: State): State {
  const { cursor } = state.view;
  return subjectOf(cursor) || frameOf(cursor) ? state : { ...state, trail: leave(state.trail, cursor.selector) };
}

export const byRows =
  (by: number): Action =>
  (state) =>
    moveTo(state, walk(state, state.view.cursor, by).at(-1));

export const byPages =
  (by: number): Action =>
  (state) =>
    scroll(state, Math.sign(by) * Math.max(1, Math.floor(Math.abs(by) * treeHeight(state))));

export const nextSibling: Action = (state) => moveTo(state, rowAfter(state, state.view.cursor));

export function previousSibling(state: State): State {
  const { cursor } = state.view;
  return moveTo(state, sibling(state, cursor, -1) ?? visibleParent(state, cursor));
}

export const toFirst: Action = (state) => place(beforeJump(state), firstVisible(state), 0);

export const toLast: Action = (state) =>
  place(beforeJump(state), lastVisible(state, state.view.top), treeHeight(state));
