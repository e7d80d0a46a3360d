// The card for the focused row, and the lines of the detail pane and the pager.
import type { Card } from "../../shared/protocol/card.ts";
import { type Outcome, type Question, questionKey } from "../../shared/protocol/protocol.ts";
import { type Line, span } from "../../shared/text/styled.ts";
import { wrapLine } from "../../shared/text/wrap.ts";
import { helpLines } from "../keys/help.ts";
import { layoutCard } from "../text/layout.ts";
import { focusedRow } from "./focus.ts";
import { answerTo, isOutdated, isSettled, outcomeOf, previewQuestion } from "./known.ts";
import { layoutOf, textWidthOf } from "./layout.ts";
import type { Row } from "./row.ts";
import { clamp, type Page, type State } from "./state.ts";

export const cardQuestion = ({ node, selector }: Row, full = false, stage = 0): Question<"card" | "treeCard"> =>
  node ? { kind: "treeCard", ...node, full } : { kind: "card", selector, stage, full };

interface CardProgress {
  /** The fullest so far. */
  readonly card?: Card;
  /** What to ask next. */
  readonly missing?: Question;
  /** Why there will be no more. */
  readonly obstacle?: Outcome;
}

/** A value is described only once its preview has shown that it can be evaluated. */
export function cardProgress(state: State, row: Row, full: boolean): CardProgress {
  const preview = previewQuestion(row);
  const previewed = row.node ? undefined : outcomeOf(state, preview);
  let missing: Question | undefined = row.node || isSettled(state, questionKey(preview)) ? undefined : preview;
  if (previewed && previewed.status !== "done" && previewed.status !== "stale")
    return missing ? { missing } : { obstacle: previewed };

  let card: Card | undefined;
  for (let stage: number | undefined = 0; stage !== undefined; stage = card.nextStage) {
    const question = cardQuestion(row, full, stage);
    if (!isSettled(state, questionKey(question))) missing ??= question;
    const fuller = answerTo(state, question);
    if (!fuller) return { card, missing, obstacle: missing ? undefined : outcomeOf(state, question) };
    card = fuller;
    if (row.node) break;
  }
  return { card, missing };
}

function obstacleLine({ keymap }: State, outcome: Outcome): Line {
  if (outcome.status === "failed") return [span(outcome.report, "error")];
  if (outcome.status !== "needs") return [span(`Cancelled. Press ${keymap.name("open")} to try again.`, "warning")];
  const what = outcome.access === "download" ? "a download of" : "a build (import from derivation) of";
  return [
    span(`This needs ${what}\n`, "warning"),
    span(outcome.subject, "path"),
    span(`\n\nOpening the value with ${keymap.name("open")} goes ahead.`, "dim"),
  ];
}

const layouts = new WeakMap<object, { readonly width: number; readonly lines: readonly Line[] }>();

function remembered(source: object, width: number, layOut: () => readonly Line[]): readonly Line[] {
  const known = layouts.get(source);
  if (known?.width === width) return known.lines;
  const lines = layOut();
  layouts.set(source, { width, lines });
  return lines;
}

function cardLines(state: State, width: number, full: boolean): readonly Line[] {
  const row = focusedRow(state);
  if (!row) return [];
  const { card, obstacle } = cardProgress(state, row, full);
  const laidOut = card ? remembered(card, width, () => layoutCard(card, width)) : [];
  const isOld = isOutdated(state, cardQuestion(row, full));
  const lines = isOld ? laidOut.map((line) => line.map(({ text }) => span(text, "comment"))) : laidOut;
  return obstacle ? [...lines, ...(card ? [[]] : []), ...wrapLine(obstacleLine(state, obstacle), width)] : lines;
}

export interface Scrolled {
  readonly lines: readonly Line[];
  /** The first line in sight. */
  readonly start: number;
  readonly height: number;
}

export const scrolled = (lines: readonly Line[], start: number, height: number): Scrolled => ({
  lines,
  height,
  start: clamp(start, 0, lines.length - height),
});

export function detailText(state: State): Scrolled | undefined {
  const { detail } = layoutOf(state.size);
  const { key, by } = state.detailScroll;
  return (
    detail &&
    scrolled(cardLines(state, textWidthOf(detail), false), key === focusedRow(state)?.key ? by : 0, detail.height)
  );
}

export function pageText(state: State, page: Page, scroll: number): Scrolled {
  const { body } = layoutOf(state.size);
  const width = textWidthOf(body);
  const lines = page === "value" ? cardLines(state, width, true) : helpLines(state.keymap, width, body.height);
  return scrolled(lines, scroll, body.height);
}
