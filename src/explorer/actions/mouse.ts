import { activeFilter } from "../state/filter.ts";
import { focusedRow, inSight, searchList, visibleRows } from "../state/focus.ts";
import { contains, layoutOf } from "../state/layout.ts";
import { placingOf } from "../state/placing.ts";
import type { State } from "../state/state.ts";
import { lineOfRow, moveTo, scroll } from "../state/viewport.ts";
import { chooseBookmark } from "./bookmarks.ts";
import { chooseCommand } from "./commands.ts";
import { chooseFilterHit } from "./filter.ts";
import { toggle } from "./open.ts";
import { scrollDetail, scrollPage } from "./pager.ts";
import { chooseSearchHit } from "./search.ts";

const WHEEL_ROWS = 3;

/** Moves the choice in whichever list is shown. */
export function choose(state: State, by: number): State {
  if (state.mode.kind === "filter") return chooseFilterHit(state, by);
  if (state.mode.kind === "commands") return chooseCommand(state, by);
  return state.mode.kind === "search" ? chooseSearchHit(by)(state) : chooseBookmark(state, by);
}

export function wheel(state: State, x: number, y: number, by: number): State {
  if (state.mode.kind === "pager") return scrollPage(by * WHEEL_ROWS)(state);
  if (contains(layoutOf(state.size).detail, x, y)) return scrollDetail(by * WHEEL_ROWS)(state);
  return state.mode.kind === "tree" ? scroll(state, by * WHEEL_ROWS) : choose(state, by);
}

/** A click chooses a row. On its arrow, or on the row that is chosen already, it also folds or unfolds. */
export function click(state: State, x: number, y: number): State {
  const { list } = layoutOf(state.size);
  const { mode, view } = state;
  if (!contains(list, x, y)) return state;
  const line = y - list.y;
  if (mode.kind === "search") {
    const { hits, chosen } = searchList(mode);
    return { ...state, mode: { ...mode, chosen: inSight(state, hits, chosen).at(line) ?? mode.chosen } };
  }
  const rows = visibleRows(state);
  const row = rows.at(line);
  if (!row) return state;
  if (mode.kind === "bookmarks" || activeFilter(state)) {
    return choose(state, line - rows.findIndex(({ key }) => key === focusedRow(state)?.key));
  }
  if (mode.kind !== "tree") return state;
  const { pinned, indentOf } = placingOf(state, rows);
  if (line < pinned.length) return moveTo(state, pinned[line].at(-1));
  // Unlike a key, a click never scrolls: the row stays under the pointer.
  const moved = { ...state, view: { ...view, cursor: row, line: lineOfRow(state, row) } };
  const isOnArrow = Math.abs(x - (3 + indentOf(row))) <= 1;
  return isOnArrow || row.key === view.cursor.key ? toggle(moved) : moved;
}
