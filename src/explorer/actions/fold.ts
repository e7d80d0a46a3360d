// Folding and unfolding many rows at once, and narrowing the tree to what the user's files set.
import { attrStep } from "../../shared/selectors/selector.ts";
import { listingQuestion, previewQuestion } from "../state/known.ts";
import { childByStep, drawsTop, listedCount, setOpen } from "../state/outline.ts";
import { isInModules, lineage, type Row, subjectOf } from "../state/row.ts";
import { type Action, type State, say } from "../state/state.ts";
import { beginUnfolding } from "../state/unfolding.ts";
import { makeRoomBelow, moveTo, place } from "../state/viewport.ts";
import { allViews, anchor } from "../state/views.ts";
import { attempt, need, PATIENCE_MS, Unanswered } from "../state/wait.ts";

/** Keys typed next wait for it, but only for a moment: one of the rows may never end. */
function unfoldFrom(state: State, row: Row): State {
  const deadline = state.now + PATIENCE_MS;
  const finish: Action = (current) => {
    if (current.unfolding && current.now < deadline) throw new Unanswered();
    return current;
  };
  return attempt(beginUnfolding(state, row), finish);
}

export function unfoldAll(state: State): State {
  const { cursor } = state.view;
  const preview = cursor.node ? undefined : need(state, previewQuestion(cursor));
  if (preview?.kind === "derivation")
    return say(state, `a derivation is left folded; ${state.keymap.name("open")} opens it`);
  if (preview ? preview.size === 0 : cursor.given?.expandable === false)
    return say(state, "there is nothing to unfold");
  need(state, listingQuestion(state, cursor));
  return unfoldFrom(makeRoomBelow(state), cursor);
}

/** What the views stand on stays open. */
export function foldAll(state: State): State {
  const [view, ...outer] = allViews(state);
  const kept = [...lineage(view.top), ...outer.flatMap(({ cursor }) => lineage(cursor).slice(0, -1))];
  const folded = setOpen({ ...state, open: new Set(), unfolding: undefined }, kept, true);
  return place(folded, lineage(view.cursor).at(view.top.depth + 1) ?? view.cursor, view.line);
}

const waysToCursors = (state: State): Row[] => allViews(state).flatMap(({ cursor }) => lineage(cursor).slice(0, -1));

/** With the listings on the way to the cursor known, it finds its row again, or the nearest that is left. */
function relist(state: State): State {
  for (const row of waysToCursors(state)) if (!row.node) need(state, listingQuestion(state, row));
  return anchor(state);
}

export function widen(state: State): State {
  const open = state.openBefore ?? state.open;
  const widened = { ...state, onlyMine: false, open, openBefore: undefined, unfolding: undefined };
  return relist(setOpen(widened, waysToCursors(state), true));
}

/** The `config` that the cursor is in, on or beside. */
function configNear(state: State): Row | undefined {
  const { cursor, top } = state.view;
  const inside = lineage(cursor).find((row) => row.depth >= top.depth && isInModules(row.selector));
  if (inside) return inside;
  for (const row of lineage(cursor).slice(top.depth).reverse()) {
    const isSet = row !== cursor || need(state, previewQuestion(row)).kind === "set";
    if (isSet) need(state, listingQuestion(state, row));
    if (childByStep(state, row, attrStep("options"))) return childByStep(state, row, attrStep("config"));
  }
  return undefined;
}

function narrow(state: State): State {
  const { top } = state.view;
  const config = subjectOf(top) || top.selector.origin ? undefined : configNear(state);
  if (!config) return say(state, "this works in a configuration: open a host, or a config, first");
  const narrowed = { ...state, onlyMine: true, openBefore: state.open };
  if (listedCount(need(narrowed, listingQuestion(narrowed, config))) === 0)
    return say(state, "your files set nothing here");
  const { cursor } = state.view;
  const isInside = lineage(cursor).includes(config);
  const entered = setOpen(isInside ? narrowed : moveTo(narrowed, config), lineage(config), true);
  const shown = relist(entered);
  return unfoldFrom(drawsTop(shown) || isInside ? shown : makeRoomBelow(shown), config);
}

export const toggleMine: Action = (state) =>
  attempt(state, state.onlyMine ? widen : narrow, { activity: "finding what your files set" });
