// Unfolding, folding and zooming.

import { questionKey } from "../../shared/protocol/protocol.ts";
import { selectorKey } from "../../shared/selectors/selector.ts";
import { answerTo, listingQuestion, markStale, previewQuestion } from "../state/known.ts";
import { childAt, childCount, isOpen, setOpen, visibleParent } from "../state/outline.ts";
import type { Row } from "../state/row.ts";
import { type Action, type State, say } from "../state/state.ts";
import { makeRoomBelow, moveTo } from "../state/viewport.ts";
import { anchor, popView, pushView } from "../state/views.ts";
import { attempt, need } from "../state/wait.ts";
import { beforeJump } from "./move.ts";
import { showPage } from "./pager.ts";

/** Asks again for whatever about the cursor's value was cancelled, or killed the worker. */
function retry(state: State): State {
  const { selector, node } = state.view.cursor;
  return markStale(state, ({ question, outcome }) => {
    if (outcome.status !== "cancelled" && outcome.status !== "failed") return false;
    return "selector" in question ? selectorKey(question.selector) === selectorKey(selector) : node !== undefined;
  });
}

/** Waits until it is known whether `row` has children. The listing of a node need not be complete for that. */
function hasChildren(state: State, row: Row): boolean {
  if (row.node && row.given?.expandable === false) return false;
  if (!row.node || childCount(state, row) === 0) need(state, listingQuestion(state, row));
  return childCount(state, row) > 0;
}

/** Unfolds `row`, and steps onto its first child unless the cursor has left meanwhile. */
export function stepInto(state: State, row: Row): State {
  if (!hasChildren(state, row)) return state;
  const opened = setOpen(state, [row], true);
  return state.view.cursor.key === row.key ? moveTo(makeRoomBelow(opened), childAt(opened, row, 0)) : opened;
}

export function open(state: State): State {
  const { keymap } = state;
  const { cursor } = state.view;
  const preview = previewQuestion(cursor);
  const isCurrent = !cursor.node && !state.wanted.has(questionKey(preview));
  const { kind, callable } = (isCurrent && answerTo(state, preview)) || {};
  if (kind === "error")
    return say(
      state,
      `this value fails; ${keymap.name("zoomIn")} shows the whole error, ${keymap.name("why")} its stack`,
    );
  if (kind === "function" && callable && childCount(state, cursor) === 0)
    return say(state, `${keymap.name("apply")} applies this function`);
  return attempt(retry(state), (current) => stepInto(current, cursor), { activity: "opening" });
}

export function close(state: State): State {
  const { cursor } = state.view;
  if (isOpen(state, cursor) && childCount(state, cursor) > 0) return setOpen(state, [cursor], false);
  const parent = visibleParent(state, cursor);
  return parent ? moveTo(state, parent) : popView(state);
}

export function toggle(state: State): State {
  const { cursor } = state.view;
  if (isOpen(state, cursor) && childCount(state, cursor) > 0) return setOpen(state, [cursor], false);
  const unfold: Action = (current) => (hasChildren(current, cursor) ? setOpen(current, [cursor], true) : current);
  return attempt(retry(state), unfold, { activity: "opening" });
}

export function zoomInto(state: State): State {
  const { cursor } = state.view;
  return hasChildren(state, cursor) ? anchor(pushView(state, cursor)) : state;
}

function zoomOrRead(state: State): State {
  const { cursor, top } = state.view;
  const fails = !cursor.node && need(state, previewQuestion(cursor)).kind === "error";
  if (fails || !hasChildren(state, cursor)) return showPage("value")(state);
  return cursor.key === top.key ? stepInto(state, cursor) : zoomInto(beforeJump(state));
}

export const zoomIn: Action = (state) => attempt(retry(state), zoomOrRead);
