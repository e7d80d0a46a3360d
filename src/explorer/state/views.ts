// The stack of views, and keeping the cursor on a row that exists.
import { childAt, childCount, drawsTop, relocate } from "./outline.ts";
import { lineage, type Row } from "./row.ts";
import type { State, View } from "./state.ts";

export function allViews({ view }: State): View[] {
  const views = [];
  for (let at: View | undefined = view; at; at = at.outer) views.push(at);
  return views;
}

export const pushView = (state: State, top: Row): State => ({
  ...state,
  view: { top, cursor: top, line: 0, outer: state.view },
});

/** Finds the view's rows again after listings changed. Where the cursor's row is gone, its nearest ancestor takes over. */
export function anchor(state: State): State {
  const { view } = state;
  const cursor = relocate(state, view.cursor);
  if (cursor.depth < view.top.depth && view.outer) return anchor({ ...state, view: { ...view.outer, cursor } });

  const top = lineage(cursor)[view.top.depth] ?? cursor;
  if (cursor !== top || drawsTop(state, { ...view, top })) return { ...state, view: { ...view, top, cursor } };
  // The top is no row, so stay near where the lost row was.
  const index = Math.min(lineage(view.cursor)[top.depth + 1]?.index ?? 0, childCount(state, top) - 1);
  return { ...state, view: { ...view, top, cursor: childAt(state, top, index) ?? top } };
}

export const popView = (state: State): State =>
  state.view.outer ? anchor({ ...state, view: state.view.outer }) : state;
