import type { ReactElement } from "react";
import { focusedRow, inSight, searchList, visibleRows } from "../src/explorer/state/focus.ts";
import type { Row } from "../src/explorer/state/row.ts";
import type { SearchMode, State } from "../src/explorer/state/state.ts";
import type { Hit } from "../src/shared/search/types.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { lineWidth, truncateLine } from "../src/shared/text/width.ts";
import { blanks, highlight, Lines } from "./Lines.tsx";
import { rowLine, summaryOf } from "./row-line.ts";
import { selectorText, spinner } from "./words.ts";

interface List {
  readonly lines: readonly Line[];
  readonly selected?: number;
}

/** A long name leaves its summary out, rather than show less of it than this. */
const LEAST_SUMMARY = 12;

const note = (text: string): List => ({ lines: [[span(` ${text}`, "dim")]] });

/** Two columns, the first as wide as its entries need, up to three fifths of the pane. */
function table(entries: readonly (readonly [Line, Line])[], width: number): Line[] {
  const column = Math.min(Math.max(...entries.map(([name]) => lineWidth(name))), Math.floor(width * 0.6));
  return entries.map(([name, rest]) => {
    const start = [span(" "), ...name, ...blanks(Math.max(2, column + 2 - lineWidth(name)))];
    const isCrowdedOut = lineWidth(name) > column && width - 3 - lineWidth(start) < LEAST_SUMMARY;
    return truncateLine(isCrowdedOut ? [span(" "), ...name] : [...start, ...rest], width - 3);
  });
}

function searchHits(state: State, mode: SearchMode, width: number): List {
  const { hits, chosen } = searchList(mode);
  if (mode.line.text.trim() === "" && hits.length === 0) return note("Type a name, a path or a few words.");
  if (hits.length === 0)
    return note(state.searchProgress?.phase === "done" && mode.results ? "No match." : "No match yet.");
  const shown = inSight(state, hits, chosen);
  const entry = ({ label, summary, kind }: Hit): [Line, Line] => [
    highlight(span(label.text, kind === "error" || kind === "hidden option" ? "dim" : "plain"), label.letters),
    highlight(span(summary.text, "dim"), summary.letters),
  ];
  return { lines: table(shown.map(entry), width), selected: shown.indexOf(hits[chosen]) };
}

function rows(state: State, width: number): List {
  const { mode, waiting } = state;
  if (waiting?.essential) return { lines: [[span(" "), ...spinner(state, waiting.since)]] };
  const shown = visibleRows(state);
  const focus = focusedRow(state);
  const selected = shown.findIndex(({ key }) => key === focus?.key);
  if (mode.kind === "bookmarks") {
    if (shown.length === 0) return note("No bookmarks yet; m sets one.");
    const entry = (row: Row): [Line, Line] => [[span(selectorText(row.selector))], summaryOf(state, row)];
    return { lines: table(shown.map(entry), width), selected };
  }
  const lines = shown.map((row) => rowLine(state, row, width - 3));
  return { lines: focus ? lines : [...lines, ...note("No match.").lines], selected };
}

interface Props {
  readonly state: State;
  readonly width: number;
  readonly height: number;
}

/** The tree, or the hits or bookmarks that stand in for it. */
export function ListPane({ state, width, height }: Props): ReactElement {
  const { lines, selected } = state.mode.kind === "search" ? searchHits(state, state.mode, width) : rows(state, width);
  const withCursor = lines.map((line, index) => [
    span(index === selected ? " ▌" : "  ", index === selected ? "accent" : "plain"),
    ...line,
  ]);
  return <Lines lines={withCursor} width={width} height={height} selected={selected} />;
}
