// Scrolling text: the detail pane, and the full-screen pages.
import { cardQuestion, detailText, pageText, scrolled } from "../state/detail.ts";
import { focusedRow } from "../state/focus.ts";
import { answerTo, previewQuestion } from "../state/known.ts";
import { type Action, type Page, TREE } from "../state/state.ts";
import { need } from "../state/wait.ts";

export const showPage =
  (page: Page): Action =>
  (state) => ({ ...state, mode: { kind: "pager", page, scroll: page === "log" ? Number.POSITIVE_INFINITY : 0 } });

export const backToTree: Action = (state) => ({ ...state, mode: TREE });

export const scrollPage =
  (lines: number, pages = 0): Action =>
  (state) => {
    const { mode } = state;
    if (mode.kind !== "pager") return state;
    const { cursor } = state.view;
    if (mode.page === "value" && answerTo(state, previewQuestion(cursor))) need(state, cardQuestion(cursor, true));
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
