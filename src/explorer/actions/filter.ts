import type { Trail } from "../../shared/protocol/tree.ts";
import { counted } from "../../shared/text/count.ts";
import { lineOf } from "../prompt/line.ts";
import { activeFilter, chosenHit, filterHits, findQuestion, hitsAmong, itemNamesQuestion } from "../state/filter.ts";
import { answerTo, listingQuestion } from "../state/known.ts";
import { childAt, relocate, setOpen } from "../state/outline.ts";
import { lineage, nodeKey, type Row, subjectOf } from "../state/row.ts";
import { clamp, type FilterMode, type State, say, TREE } from "../state/state.ts";
import { moveTo } from "../state/viewport.ts";
import { allViews } from "../state/views.ts";
import { need, Unanswered } from "../state/wait.ts";
import { beforeJump, byRows } from "./move.ts";
import { stepInto } from "./open.ts";
import { remember } from "./prompt.ts";
import { revealTrail } from "./trees.ts";

/** Undefined unless the view is a tree whose rows are found at any depth. */
export function startDeepFilter(state: State): State | undefined {
  const [root] = lineage(state.view.top);
  const isSearchable = root.node && answerTo(state, { kind: "tree", ...root.node })?.isSearchable;
  return isSearchable
    ? { ...state, mode: { kind: "filter", line: lineOf(""), chosen: 0, within: root.node?.subject } }
    : undefined;
}

/** The top of a view has no siblings, so there the filter is for its children. */
export function startFilter(state: State): State {
  const { cursor, top } = state.view;
  const deep = startDeepFilter(state);
  if (deep) return deep;
  const next = cursor.key === top.key ? stepInto(state, cursor) : state;
  if (next.view.cursor.key === top.key) return say(state, "there is nothing to filter");
  return { ...next, mode: { kind: "filter", line: lineOf(""), chosen: 0 } };
}

/** Positions among `parent`'s children, once all of them are ranked. An index is found without the items' names. */
function allHits(state: State, parent: Row, query: string): readonly number[] {
  const names = /^[\d[\]]+$/.test(query) ? undefined : itemNamesQuestion(state, parent);
  if (names) need(state, names);
  const { hits, isDone } = hitsAmong(state, parent, query);
  if (!isDone) throw new Unanswered();
  return hits;
}

function awaitHits(state: State, { line, within }: FilterMode): void {
  const { parent } = state.view.cursor;
  if (within) need(state, findQuestion(within, line.text));
  else if (parent) allHits(state, parent, line.text);
}

export function chooseFilterHit(state: State, by: number): State {
  const mode = activeFilter(state);
  if (!mode) return byRows(by)(state);
  awaitHits(state, mode);
  return { ...state, mode: { ...mode, chosen: clamp(mode.chosen + by, 0, filterHits(state, mode).count - 1) } };
}

/** A hit may lie outside the row that was zoomed into. */
function goToTrail(state: State, trail: Trail): State {
  const [root] = lineage(state.view.top);
  const view = allViews(state).find(({ top }) => top.key === root.key) ?? state.view;
  return revealTrail({ ...state, view }, root, trail);
}

export function acceptFilter(state: State): State {
  const mode = activeFilter(state);
  if (!mode) return { ...state, mode: TREE };
  awaitHits(state, mode);
  const hit = chosenHit(state, mode);
  if (!hit) return say({ ...state, mode: TREE }, `nothing matches ${mode.line.text}`, "warning");
  const lastFilter = { parent: hit.parent ?? state.view.top, query: mode.line.text, within: mode.within };
  const next = { ...remember(beforeJump(state), mode), mode: TREE, lastFilter };
  return mode.within && hit.node ? goToTrail(next, hit.node.trail) : moveTo(next, hit);
}

const isInView = ({ view }: State, row: Row): boolean => lineage(row).some(({ key }) => key === view.top.key);

/** `current` is -1 where the cursor is on no hit. */
function visit(
  state: State,
  query: string,
  count: number,
  current: number,
  by: number,
  go: (at: number) => State,
): State {
  if (count === 0) return say(state, `nothing matches ${query}`, "warning");
  const next = current < 0 && by < 0 ? count - 1 : (current + by + count) % count;
  return say(go(next), `/${query}  ${next + 1} of ${counted(count, "hit")}`);
}

/** Goes on from the hit that the cursor is on or inside. */
export function visitHit(state: State, by: 1 | -1): State {
  const { lastFilter, view } = state;
  if (!lastFilter) return say(state, `no earlier filter; ${state.keymap.name("filter")} starts one`);
  const { query, within } = lastFilter;
  if (within && within === subjectOf(view.top)) {
    const hits = need(state, findQuestion(within, query));
    const current = hits.findIndex(({ trail }) => nodeKey({ subject: within, trail }) === view.cursor.key);
    return visit(state, query, hits.length, current, by, (at) => goToTrail(state, hits[at].trail));
  }
  const filtered = relocate(state, lastFilter.parent);
  const isUsable = filtered.key === lastFilter.parent.key && isInView(state, filtered);
  const parent = isUsable ? filtered : (view.cursor.parent ?? view.cursor);
  if (!parent.node) need(state, listingQuestion(state, parent));
  const hits = isInView(state, parent) ? allHits(state, parent, query) : [];
  const here = lineage(view.cursor).find((row) => row.parent?.key === parent.key);
  const go = (at: number): State => moveTo(setOpen(state, lineage(parent), true), childAt(state, parent, hits[at]));
  return visit(state, query, hits.length, here ? hits.indexOf(here.index) : -1, by, go);
}
