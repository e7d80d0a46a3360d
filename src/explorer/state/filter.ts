// The hits of `/`. They follow from a listing and a query, so they are remembered here and not kept in the state.

import { NameFilter } from "../../shared/matching/filter.ts";
import { childStep } from "../../shared/protocol/row.ts";
import { stepLabel } from "../../shared/selectors/format.ts";
import { escapeText } from "../../shared/text/escape.ts";
import { windowStart } from "./layout.ts";
import { childAt, type Listing, listedCount, listingOf, visibleParent } from "./outline.ts";
import type { Row } from "./row.ts";
import type { FilterMode, State } from "./state.ts";
import { treeHeight } from "./viewport.ts";

interface Ranking {
  readonly filter: NameFilter;
  query?: string;
  hits: readonly number[];
}

const rankings = new WeakMap<Listing, Ranking>();

export const labelAt = (listing: Listing, index: number): string =>
  "rows" in listing ? escapeText(listing.rows[index].label.text) : escapeText(stepLabel(childStep(listing, index)));

/** Positions among `parent`'s children, best first. */
export function hitsAmong(state: State, parent: Row | undefined, query: string): readonly number[] {
  const listing = parent && listingOf(state, parent);
  if (!listing) return [];
  const ranking = rankings.get(listing) ?? {
    filter: new NameFilter(Array.from({ length: listedCount(listing) }, (_, index) => labelAt(listing, index))),
    hits: [],
  };
  if (ranking.query !== query)
    rankings.set(listing, Object.assign(ranking, { query, hits: ranking.filter.rank(query) }));
  return ranking.hits;
}

/** Until something is typed, the tree stays as it is. */
export const activeFilter = ({ mode }: State): FilterMode | undefined =>
  mode.kind === "filter" && mode.line.text.trim() !== "" ? mode : undefined;

export const filterHits = (state: State, { line }: FilterMode): readonly number[] =>
  hitsAmong(state, state.view.cursor.parent, line.text);

export function chosenHit(state: State, mode: FilterMode): Row | undefined {
  const { parent } = state.view.cursor;
  const index = filterHits(state, mode).at(mode.chosen);
  return parent && index !== undefined ? childAt(state, parent, index) : undefined;
}

/** The hits in sight, under their parent if that is a row. */
export function filterRows(state: State, mode: FilterMode): Row[] {
  const { cursor } = state.view;
  const heading = visibleParent(state, cursor);
  const height = treeHeight(state) - (heading ? 1 : 0);
  const hits = filterHits(state, mode);
  const start = windowStart(mode.chosen, hits.length, height);
  const rows = hits.slice(start, start + height).map((index) => cursor.parent && childAt(state, cursor.parent, index));
  return [heading, ...rows].filter((row) => row !== undefined);
}
