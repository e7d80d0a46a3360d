import { counted } from "../../shared/text/count.ts";
import { lineOf } from "../prompt/line.ts";
import { activeFilter, chosenHit, filterHits, hitsAmong } from "../state/filter.ts";
import { listingQuestion } from "../state/known.ts";
import { childAt, relocate, setOpen } from "../state/outline.ts";
import { lineage, type Row } from "../state/row.ts";
import { type Action, clamp, type State, say, TREE } from "../state/state.ts";
import { moveTo } from "../state/viewport.ts";
import { need } from "../state/wait.ts";
import { beforeJump, byRows } from "./move.ts";
import { stepInto } from "./open.ts";
import { remember } from "./prompt.ts";

/** The top of a view has no siblings, so there the filter is for its children. */
export function startFilter(state: State): State {
  const { cursor, top } = state.view;
  const next = cursor.key === top.key ? stepInto(state, cursor) : state;
  if (next.view.cursor.key === top.key) return say(state, "there is nothing to filter");
  return { ...next, mode: { kind: "filter", line: lineOf(""), chosen: 0 } };
}

export function chooseFilterHit(state: State, by: number): State {
  const mode = activeFilter(state);
  if (!mode) return byRows(by)(state);
  return { ...state, mode: { ...mode, chosen: clamp(mode.chosen + by, 0, filterHits(state, mode).length - 1) } };
}

export function acceptFilter(state: State): State {
  const mode = activeFilter(state);
  const { parent } = state.view.cursor;
  if (!mode || !parent) return { ...state, mode: TREE };
  const hit = chosenHit(state, mode);
  if (!hit) return say({ ...state, mode: TREE }, `nothing matches ${mode.line.text}`, "warning");
  const lastFilter = { parent, query: mode.line.text };
  return moveTo({ ...remember(beforeJump(state), mode), mode: TREE, lastFilter }, hit);
}

const isInView = ({ view }: State, row: Row): boolean => lineage(row).some(({ key }) => key === view.top.key);

/** Goes on from the hit that the cursor is on or inside. */
export const visitHit =
  (by: 1 | -1): Action =>
  (state) => {
    if (!state.lastFilter) return say(state, "no earlier filter; / starts one");
    const { query } = state.lastFilter;
    const filtered = relocate(state, state.lastFilter.parent);
    const isUsable = filtered.key === state.lastFilter.parent.key && isInView(state, filtered);
    const parent = isUsable ? filtered : (state.view.cursor.parent ?? state.view.cursor);
    if (!parent.node) need(state, listingQuestion(state, parent));
    const hits = isInView(state, parent) ? hitsAmong(state, parent, query) : [];
    if (hits.length === 0) return say(state, `nothing matches ${query}`, "warning");

    const here = lineage(state.view.cursor).find((row) => row.parent?.key === parent.key);
    const current = here ? hits.indexOf(here.index) : -1;
    const next = current < 0 && by < 0 ? hits.length - 1 : (current + by + hits.length) % hits.length;
    const moved = moveTo(setOpen(state, lineage(parent), true), childAt(state, parent, hits[next]));
    return say(moved, `/${query}  ${next + 1} of ${counted(hits.length, "hit")}`);
  };
