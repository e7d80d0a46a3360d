// Scrolling text: the detail pane, and the full-screen pages.
import { cardQuestion, detailText, pageText, scrolled } from "../state/detail.ts";
import { focusedRow } from "../state/focus.ts";
import { answerTo, previewQuestion } from "../state/known.ts";
import { type Action, type Page, type PagerMode, type State, TREE } from "../state/state.ts";
import { need } from "../state/wait.ts";

export const showPage =
  (page: Page): Action =>
  (state) => ({ ...state, mode: { kind: "pager", page, scroll: 0 } });

export const backToTree: Action = (state) => ({ ...state, mode: TREE });

/** Waits for the page's text, unless its value is still being evaluated and so might never have one. */
export function awaitPage(state: State, { page }: PagerMode): void {
  const { cursor } = state.view;
  const isKnown = cursor.node || answerTo(state, previewQuestion(cursor));
  if (page === "value" && isKnown) need(state, cardQuestion(cursor, true));
}

export const scrollPage =
  (lines: number, pages = 0): Action =>
  (state) => {
    const { mode } = state;
    if (mode.kind !== "pager") return state;
    awaitPage(state, mode);
    const text = pageText(state, mode.page, mode.scroll);
    const { start } = scrolled(text.lines, text.start + lines + Math.round(pages * text.height), text.height);
    return { ...state, mode: { ...mode, scroll: start } };
  };

export const scrollDetail =
  (by: number): Action =>
  (state) => {
    const text = detailText(state);
    const row = focusedRow(state);
    if (!text || !row) return state;
    return { ...state, detailScroll: { key: row.key, by: scrolled(text.lines, text.start + by, text.height).start } };
  };
