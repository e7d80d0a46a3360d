// Which rows are on screen, and how the screen follows the cursor.
import { layoutOf } from "./layout.ts";
import { childCount, walk } from "./outline.ts";
import type { Row } from "./row.ts";
import { clamp, type State } from "./state.ts";

export const treeHeight = (state: State): number => layoutOf(state.size).list.height;

/** How many rows stay between the cursor and the edge while there are more beyond it. */
const margin = (state: State): number => Math.min(3, (treeHeight(state) - 1) >> 2);

/** The rows around the cursor, leaving no line empty that could be filled. */
export function treeRows(state: State): Row[] {
  const { cursor, line } = state.view;
  const room = treeHeight(state) - 1;
  const above = walk(state, cursor, -room);
  const below = walk(state, cursor, room - Math.min(line, above.length));
  return [...above.slice(0, room - below.length).reverse(), cursor, ...below];
}

export const place = (state: State, cursor: Row, line: number): State => ({
  ...state,
  view: { ...state.view, cursor, line: clamp(line, margin(state), treeHeight(state) - 1 - margin(state)) },
});

export const lineOfRow = (state: State, row: Row): number => treeRows(state).findIndex(({ key }) => key === row.key);

/** Scrolls as little as possible; a row that was out of sight comes to the upper part of the screen. */
export function moveTo(state: State, row: Row | undefined): State {
  if (!row) return state;
  const line = lineOfRow(state, row);
  return place(state, row, line < 0 ? Math.floor(treeHeight(state) / 3) : line);
}

/** Moves the cursor and the screen together. */
export function scroll(state: State, by: number): State {
  const { cursor } = state.view;
  return place(state, walk(state, cursor, by).at(-1) ?? cursor, lineOfRow(state, cursor));
}

/** Scrolls the cursor's row up, to the upper third at most, so that its children come into sight. */
export function makeRoomBelow(state: State): State {
  const { cursor } = state.view;
  const height = treeHeight(state);
  const highest = Math.max(Math.floor(height / 3), height - 1 - childCount(state, cursor));
  return place(state, cursor, Math.min(lineOfRow(state, cursor), highest));
}
