import type { ReactElement } from "react";
import { activeFilter, filterHits } from "../src/explorer/state/filter.ts";
import { focusedRow, inSight, searchList, visibleRows } from "../src/explorer/state/focus.ts";
import { CRUMB, labelOf, type Placing, placingOf } from "../src/explorer/state/placing.ts";
import type { Row } from "../src/explorer/state/row.ts";
import type { SearchMode, State } from "../src/explorer/state/state.ts";
import type { Hit } from "../src/shared/search/types.ts";
import { type Line, type Span, span } from "../src/shared/text/styled.ts";
import { lineWidth, textWidth, truncateLine } from "../src/shared/text/width.ts";
import { blanks, cursorBar, highlight, Lines } from "./Lines.tsx";
import { rowLine, summaryOf } from "./row-line.ts";
import { selectorText, spinner } from "./words.ts";

interface List {
  readonly lines: readonly Line[];
  readonly selected?: number;
}

/** A long name leaves its summary out, rather than show less of it than this. */
const LEAST_SUMMARY = 12;

const note = (text: string): List => ({ lines: [[span(` ${text}`, "dim")]] });

type Entry = readonly [path: Line, summary: Line, mark?: Span];

/** Leaves out whole steps at the start of a path until it is `wanted` wide. Its last two may take up to `most`. */
function shortenStart(path: Line, wanted: number, most: number): Line {
  const text = path.map((piece) => piece.text).join("");
  const starts = [...text.matchAll(/"(?:[^"\\]|\\.)*"|[^."]+/g)].map(({ index }) => index);
  const fits = (start: number, at: number): boolean =>
    textWidth(text.slice(start)) + Math.min(1, start) <= (at >= starts.length - 2 ? most : wanted);
  let left = starts.find(fits) ?? starts.at(-1) ?? 0;
  if (left === 0) return path;
  const kept = path.map(({ text: piece, role }) => {
    const rest = span(piece.slice(left), role);
    left = Math.max(0, left - piece.length);
    return rest;
  });
  return [span("…", "dim"), ...kept];
}

/** Two columns, the first as wide as its entries need, up to three fifths of the pane. */
function table(entries: readonly Entry[], width: number): Line[] {
  const column = Math.min(Math.max(...entries.map(([name]) => lineWidth(name))), Math.floor(width * 0.6));
  return entries.map(([whole, rest, mark = span(" ")]) => {
    const name = shortenStart(
      whole,
      Math.max(column, lineWidth(whole) + LEAST_SUMMARY + 6 > width ? 0 : lineWidth(whole)),
      width - 4,
    );
    const start = [mark, ...name, ...blanks(Math.max(2, column + 2 - lineWidth(name)))];
    const isCrowdedOut = lineWidth(name) > column && width - 3 - lineWidth(start) < LEAST_SUMMARY;
    return truncateLine(isCrowdedOut ? [mark, ...name] : [...start, ...rest], width - 3);
  });
}

function searchHits(state: State, mode: SearchMode, width: number): List {
  const { hits, chosen } = searchList(mode);
  if (mode.line.text.trim() === "" && hits.length === 0) return note("Type a name, a path or a few words.");
  if (hits.length === 0)
    return note(state.searchProgress?.phase === "done" && mode.results ? "No match." : "No match yet.");
  const shown = inSight(state, hits, chosen);
  const entry = ({ label, summary, kind }: Hit): Entry => [
    highlight(span(label.text, kind === "error" || kind === "hidden option" ? "dim" : "plain"), label.letters),
    highlight(span(summary.text, "dim"), summary.letters),
  ];
  return { lines: table(shown.map(entry), width), selected: shown.indexOf(hits[chosen]) };
}

function pinnedLine({ pinned, isCut }: Placing, at: number): Line {
  const names = pinned[at].flatMap((row) => [span(labelOf(row), "heading"), span(CRUMB, "dim")]);
  return [span(isCut && at === 0 ? "…" : " ", "dim"), ...names];
}

function rows(state: State, width: number): List {
  const { mode, waiting } = state;
  if (waiting?.essential) return { lines: [[span(" "), ...spinner(state, waiting.since)]] };
  const shown = visibleRows(state);
  const focus = focusedRow(state);
  const selected = shown.findIndex(({ key }) => key === focus?.key);
  if (mode.kind === "bookmarks") {
    if (shown.length === 0) return note(`No bookmarks yet; ${state.keymap.name("bookmark")} sets one.`);
    const entry = (row: Row): Entry => [[span(selectorText(row.selector))], summaryOf(state, row)];
    return { lines: table(shown.map(entry), width), selected };
  }
  const placing = placingOf(state, shown);
  const lines = shown.map((row, at) =>
    at < placing.pinned.length ? pinnedLine(placing, at) : rowLine(state, row, placing.indentOf(row), width - 3),
  );
  const filter = activeFilter(state);
  const missing = note(filter && !filterHits(state, filter).isDone ? "No match yet." : "No match.");
  return { lines: focus ? lines : [...lines, ...missing.lines], selected };
}

interface Props {
  readonly state: State;
  readonly width: number;
  readonly height: number;
}

/** The tree, or the hits or bookmarks that stand in for it. */
export function ListPane({ state, width, height }: Props): ReactElement {
  const { lines, selected } = state.mode.kind === "search" ? searchHits(state, state.mode, width) : rows(state, width);
  const withCursor = lines.map((line, index) => [...cursorBar(index === selected), ...line]);
  return <Lines lines={withCursor} width={width} height={height} selected={selected} />;
}
