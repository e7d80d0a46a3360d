// The hits of `/`. They follow from a listing and a query, so they are remembered here and not kept in the state.
import { type Filtered, NameFilter } from "../../shared/matching/filter.ts";
import type { Question } from "../../shared/protocol/protocol.ts";
import { childName, childStep } from "../../shared/protocol/row.ts";
import type { Subject, TreeHit } from "../../shared/protocol/tree.ts";
import { stepLabel } from "../../shared/selectors/format.ts";
import { escapeText } from "../../shared/text/escape.ts";
import { answerTo } from "./known.ts";
import { windowStart } from "./layout.ts";
import { childAt, type Listing, listedCount, listingOf, visibleParent } from "./outline.ts";
import { nodeAt, type Row } from "./row.ts";
import type { FilterMode, State } from "./state.ts";
import { treeHeight } from "./viewport.ts";

/** A long listing is ranked in slices, with keys and paints in between. Most are done in the first. */
const FIRST_SLICE_MS = 8;
const SLICE_MS = 4;

interface Ranking {
  readonly names?: readonly string[];
  readonly filter: NameFilter;
  query?: string;
  found: Filtered;
}

const NOTHING: Filtered = { hits: [], isDone: true };
const rankings = new WeakMap<Listing, Ranking>();
let latest: Ranking | undefined;

export const labelAt = (listing: Listing, index: number): string =>
  escapeText("rows" in listing ? listing.rows[index].label.text : stepLabel(childStep(listing, index)));

/** The items of a list are found by what their rows show, which takes a question of its own. */
export function itemNamesQuestion(state: State, parent: Row | undefined): Question<"itemNames"> | undefined {
  const listing = parent && listingOf(state, parent);
  const isList = listing !== undefined && "kind" in listing && listing.kind === "items";
  return parent && isList ? { kind: "itemNames", selector: parent.selector } : undefined;
}

/** Positions among `parent`'s children, best first. */
export function hitsAmong(state: State, parent: Row | undefined, query: string): Filtered {
  const listing = parent && listingOf(state, parent);
  if (!listing) return NOTHING;
  const question = itemNamesQuestion(state, parent);
  const names = question && answerTo(state, question);
  const at = (position: number): string => {
    const name = names && "kind" in listing ? names[Number(childName(listing, position))] : undefined;
    return labelAt(listing, position) + (name ? ` ${escapeText(name)}` : "");
  };
  const known = rankings.get(listing);
  const ranking: Ranking =
    known && known.names === names
      ? known
      : {
          names,
          filter: new NameFilter({ length: listedCount(listing), at }),
          found: NOTHING,
        };
  rankings.set(listing, ranking);
  if (ranking.query !== query) Object.assign(ranking, { query, found: ranking.filter.advance(query, FIRST_SLICE_MS) });
  latest = ranking.found.isDone ? undefined : ranking;
  return ranking.found;
}

export const isRanking = (): boolean => latest !== undefined;

/** Gives an unfinished ranking its next slice. */
export function goOnRanking(): void {
  if (!latest) return;
  latest.found = latest.filter.advance(latest.query ?? "", SLICE_MS);
  if (latest.found.isDone) latest = undefined;
}

/** Until something is typed, the tree stays as it is. */
export const activeFilter = ({ mode }: State): FilterMode | undefined =>
  mode.kind === "filter" && mode.line.text.trim() !== "" ? mode : undefined;

export const findQuestion = (subject: Subject, query: string): Question<"treeFind"> => ({
  kind: "treeFind",
  subject,
  query,
});

/** Until the worker has answered, the hits of the query before stay on screen. */
function deepHits(state: State, subject: Subject, query: string): readonly TreeHit[] {
  const isEarlier = ({ question }: { question: Question }): boolean =>
    question.kind === "treeFind" && question.subject === subject;
  const earlier = [...state.known.values()].findLast(isEarlier)?.question as Question<"treeFind"> | undefined;
  return answerTo(state, findQuestion(subject, query)) ?? (earlier && answerTo(state, earlier)) ?? [];
}

interface Hits {
  readonly count: number;
  readonly isDone: boolean;
  at(index: number): Row | undefined;
}

export function filterHits(state: State, { line, within }: FilterMode): Hits {
  if (within) {
    const hits = deepHits(state, within, line.text);
    const rowOf = ({ trail, row }: TreeHit): Row => {
      const found = nodeAt(within, trail);
      return { ...found, given: { ...row, expandable: false }, selector: row.selector ?? found.selector };
    };
    const isDone = answerTo(state, findQuestion(within, line.text)) !== undefined;
    return { count: hits.length, isDone, at: (index) => hits[index] && rowOf(hits[index]) };
  }
  const { parent } = state.view.cursor;
  const { hits, isDone } = hitsAmong(state, parent, line.text);
  const question = itemNamesQuestion(state, parent);
  return {
    count: hits.length,
    isDone: isDone && (!question || answerTo(state, question) !== undefined),
    at: (index) => (parent && index < hits.length ? childAt(state, parent, hits[index]) : undefined),
  };
}

export const chosenHit = (state: State, mode: FilterMode): Row | undefined => filterHits(state, mode).at(mode.chosen);

/** The hits in sight, under their parent if that is a row. */
export function filterRows(state: State, mode: FilterMode): Row[] {
  const heading = mode.within ? undefined : visibleParent(state, state.view.cursor);
  const height = treeHeight(state) - (heading ? 1 : 0);
  const hits = filterHits(state, mode);
  const start = windowStart(mode.chosen, hits.count, height);
  const rows = Array.from({ length: height }, (_, line) => hits.at(start + line));
  return [heading, ...rows].filter((row) => row !== undefined);
}
