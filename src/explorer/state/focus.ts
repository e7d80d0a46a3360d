// What each mode shows in the list pane, and which of those rows the detail pane and the status bar are about.
import type { Hit } from "../../shared/search/types.ts";
import { selectorKey } from "../../shared/selectors/selector.ts";
import { activeFilter, chosenHit, filterRows } from "./filter.ts";
import { windowStart } from "./layout.ts";
import { type Row, valueRoot } from "./row.ts";
import { pagerOf, type SearchMode, type State } from "./state.ts";
import { treeHeight, treeRows } from "./viewport.ts";

/** A chosen hit that better ones have pushed out of the results stays, at the end. */
export function searchList({ results, chosen }: SearchMode): { hits: readonly Hit[]; chosen: number } {
  const hits = results?.hits ?? [];
  if (!chosen) return { hits, chosen: 0 };
  const key = selectorKey(chosen.selector);
  const index = hits.findIndex((hit) => selectorKey(hit.selector) === key);
  return index < 0 ? { hits: [...hits, chosen], chosen: hits.length } : { hits, chosen: index };
}

export function inSight<Item>(state: State, items: readonly Item[], chosen: number): readonly Item[] {
  // A search gives its last line to the progress bar.
  const height = Math.max(1, treeHeight(state) - (state.mode.kind === "search" ? 1 : 0));
  const start = windowStart(chosen, items.length, height);
  return items.slice(start, start + height);
}

/** Undefined in a list with nothing in it. */
export function focusedRow(state: State): Row | undefined {
  const { mode } = state;
  if (mode.kind === "search") {
    const { hits, chosen } = searchList(mode);
    return hits[chosen] && valueRoot(hits[chosen].selector);
  }
  if (mode.kind === "bookmarks") return state.bookmarks[mode.chosen] && valueRoot(state.bookmarks[mode.chosen]);
  const filter = activeFilter(state);
  return filter ? chosenHit(state, filter) : state.view.cursor;
}

/** The rows whose previews are drawn. Search hits bring their own summaries. */
export function visibleRows(state: State): readonly Row[] {
  const { mode } = state;
  if (mode.kind === "search" || mode.kind === "commands" || pagerOf(state)) return [];
  if (mode.kind === "bookmarks") return inSight(state, state.bookmarks, mode.chosen).map(valueRoot);
  const filter = activeFilter(state);
  return filter ? filterRows(state, filter) : treeRows(state);
}
