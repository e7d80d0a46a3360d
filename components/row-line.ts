// One row of the tree: a mark, the indentation, an arrow, the name, a preview, and the type where there is room.

import { activeFilter, labelAt } from "../src/explorer/state/filter.ts";
import {
  answerTo,
  isNarrowed,
  isOutdated,
  listingQuestion,
  outcomeOf,
  previewQuestion,
} from "../src/explorer/state/known.ts";
import { childCount, isOpen, type Listing, listedCount, listingOf } from "../src/explorer/state/outline.ts";
import type { Row } from "../src/explorer/state/row.ts";
import type { FilterMode, State } from "../src/explorer/state/state.ts";
import { isSpinning } from "../src/explorer/state/wants.ts";
import { matchedLetters } from "../src/shared/matching/filter.ts";
import type { Answer, Outcome } from "../src/shared/protocol/protocol.ts";
import type { Preview, ValueKind } from "../src/shared/protocol/row.ts";
import type { TreeRow } from "../src/shared/protocol/tree.ts";
import { stepLabel } from "../src/shared/selectors/format.ts";
import { selectorKey } from "../src/shared/selectors/selector.ts";
import { escapeText } from "../src/shared/text/escape.ts";
import { type Line, type Role, type Span, span } from "../src/shared/text/styled.ts";
import { lineWidth, textWidth, truncateLine } from "../src/shared/text/width.ts";
import { escapeLine } from "../src/shared/text/wrap.ts";
import { blanks, highlight, spread } from "./Lines.tsx";
import { number, SUBJECT_NAMES, selectorText, spinnerFor } from "./words.ts";

const TYPES_FROM_WIDTH = 64;
/** Names may take whatever leaves a preview this much. */
const PREVIEW_WIDTH = 30;
const SAMPLED_NAMES = 200;

export const MINE = span("●", "good");
export const OLD = span("?", "warning");

const KIND_ROLES: Readonly<Record<ValueKind, Role>> = {
  set: "dim",
  list: "dim",
  derivation: "name",
  option: "path",
  function: "keyword",
  string: "string",
  path: "path",
  int: "number",
  float: "number",
  bool: "number",
  null: "dim",
  error: "error",
  retired: "dim",
};

const nameWidths = new WeakMap<Listing, number>();

/** Wide enough for most siblings. It comes from a sample of all of them, so the column stands still while scrolling. */
function nameWidth(listing: Listing | undefined): number {
  if (!listing) return 0;
  const count = listedCount(listing);
  const sample = (): number[] => {
    const size = Math.min(count, SAMPLED_NAMES);
    return Array.from({ length: size }, (_, at) => textWidth(labelAt(listing, Math.floor((at * count) / size))));
  };
  const width =
    nameWidths.get(listing) ?? sample().sort((a, b) => b - a)[count > SAMPLED_NAMES ? SAMPLED_NAMES / 40 : 0] ?? 0;
  nameWidths.set(listing, width);
  return width;
}

function obstacle({ keymap }: State, outcome: Outcome | undefined): Line | undefined {
  if (outcome?.status === "failed") return [span(`error: ${escapeText(outcome.message)}`, "error")];
  if (outcome?.status === "cancelled")
    return [span("cancelled", "warning"), span(` · ${keymap.name("open")} tries again`, "dim")];
  if (outcome?.status !== "needs") return undefined;
  return [span(`needs a ${outcome.access}`, "warning"), span(` of ${escapeText(outcome.subject)}`, "dim")];
}

const BAR_WIDTH = 8;
const EIGHTHS = " ▏▎▍▌▋▊▉";

function bar(share: number): Line {
  const eighths = Math.max(1, Math.round(Math.min(1, share) * BAR_WIDTH * 8));
  return [span(`${"█".repeat(eighths >> 3)}${EIGHTHS[eighths % 8].trim()}`.padEnd(BAR_WIDTH + 1), "name")];
}

/** An open node's own listing knows more of it than its parent's did. */
const givenOf = (state: State, row: Row): TreeRow | undefined =>
  (row.node && (isOpen(state, row) || !row.given) && answerTo(state, { kind: "tree", ...row.node })?.row) || row.given;

function nodeSummary(state: State, row: Row): Line {
  const question = listingQuestion(state, row);
  const { summary = [], share } = givenOf(state, row) ?? {};
  const progress = spinnerFor(state, question) ?? obstacle(state, outcomeOf(state, question));
  return [
    ...(progress ? [...progress, span("  ")] : []),
    ...(share === undefined ? [] : bar(share)),
    ...escapeLine(summary),
  ];
}

const previewOf = (state: State, row: Row): Preview | undefined =>
  row.node ? undefined : answerTo(state, previewQuestion(row));

const marksOf = (state: State, { node, selector }: Row): Answer<"marks"> | undefined =>
  node ? undefined : answerTo(state, { kind: "marks", selector });

/** Whether what the row shows is from before a change, and not confirmed yet. */
export const isOld = (state: State, row: Row): boolean =>
  isOutdated(state, row.node ? listingQuestion(state, row.parent ?? row) : previewQuestion(row));

function valueSummary(state: State, row: Row): Line {
  const preview = previewOf(state, row);
  const question = previewQuestion(row);
  const spinner = spinnerFor(state, question);
  if (!preview) return spinner ?? obstacle(state, outcomeOf(state, question)) ?? [];
  const enabled = marksOf(state, row)?.isEnabled ? [span("enabled", "good"), span(" · ", "dim")] : [];
  const mine = isNarrowed(state, row) && isOpen(state, row) ? listedCount(listingOf(state, row)) : preview.size;
  const text = mine > 0 && mine < preview.size ? `${number(mine)} of ${number(preview.size)}` : preview.text;
  const shown = [...enabled, span(text, KIND_ROLES[preview.kind])];
  return isSpinning(state, question) && spinner ? [...spinner, span("  "), ...shown] : shown;
}

export function summaryOf(state: State, row: Row): Line {
  const summary = row.node ? nodeSummary(state, row) : valueSummary(state, row);
  return isOld(state, row) ? summary.map(({ text }) => span(text, "comment")) : summary;
}

function nameOf(state: State, row: Row): Span {
  const given = givenOf(state, row);
  if (given) return span(escapeText(given.label.text), row.given ? given.label.role : "strong");
  if (row.node) return span(SUBJECT_NAMES[row.node.subject.kind], "strong");
  const step = row.selector.steps.at(-1);
  if (!step) return span(selectorText(row.selector) || "(root)", "strong");
  const isFaint = step.kind === "index" || previewOf(state, row)?.kind === "retired";
  return span(escapeText(stepLabel(step)), step.kind === "apply" ? "code" : isFaint ? "dim" : "plain");
}

function filterOn(state: State, row: Row): FilterMode | undefined {
  const filter = activeFilter(state);
  return filter?.within || row.depth === state.view.cursor.depth ? filter : undefined;
}

function labelOf(state: State, row: Row): Line {
  const name = nameOf(state, row);
  const filter = filterOn(state, row);
  return filter ? highlight(name, matchedLetters(filter.line.text, name.text)) : [name];
}

function arrow(state: State, row: Row): Span {
  const preview = previewOf(state, row);
  const hasChildren = childCount(state, row) > 0;
  if (hasChildren && isOpen(state, row) && !filterOn(state, row)) return span("▾", "dim");
  if (hasChildren || (row.node && row.given?.expandable) || preview?.size) return span("▸", "dim");
  return preview?.kind === "error" ? span("✗", "error") : span(" ");
}

function mark(state: State, row: Row): Span {
  if (isOld(state, row)) return OLD;
  if (row.node) return row.given?.sign ?? span(" ");
  if (state.marked && selectorKey(state.marked) === row.key) return span("◆", "keyword");
  if (state.changed.has(selectorKey(row.selector))) return span("*", "warning");
  if (state.bookmarks.some((bookmark) => bookmark.steps.length === row.depth && selectorKey(bookmark) === row.key)) {
    return span("•", "accent");
  }
  return marksOf(state, row)?.isMine && !state.onlyMine ? MINE : span(" ");
}

export function rowLine(state: State, row: Row, indent: number, width: number): Line {
  const kind = previewOf(state, row)?.kind;
  const hasTypes = width >= TYPES_FROM_WIDTH && !row.node;
  const type = kind && hasTypes ? [span(` ${kind}`, "rule")] : [];
  const room = width - indent - 3 - (hasTypes ? " derivation".length : 0);
  const label = truncateLine(labelOf(state, row), Math.max(room - 8, Math.floor(room * 0.8)));
  const widestColumn = Math.max(Math.floor(room * 0.5), room - PREVIEW_WIDTH);
  const column = Math.min(nameWidth(row.parent && listingOf(state, row.parent)), widestColumn);
  const gap = blanks(2 + Math.max(0, column - lineWidth(label)));
  const start = [mark(state, row), ...blanks(indent), arrow(state, row), span(" ")];
  return spread([...start, ...label, ...gap, ...summaryOf(state, row)], type, width);
}
