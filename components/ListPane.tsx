import type { ReactElement } from "react";
import { activeFilter, filterHits } from "../src/explorer/state/filter.ts";
import { focusedRow, inSight, searchList, visibleRows } from "../src/explorer/state/focus.ts";
import { CRUMB, labelOf, type Placing, placingOf } from "../src/explorer/state/placing.ts";
import type { Row } from "../src/explorer/state/row.ts";
import type { SearchMode, State } from "../src/explorer/state/state.ts";
import type { Hit } from "../src/shared/search/types.ts";
import { counted } from "../src/shared/text/count.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { cursorBar, highlight, Lines } from "./Lines.tsx";
import { type Entry, pathTable } from "./path-table.ts";
import { MINE, OLD, rowLine, summaryOf } from "./row-line.ts";
import { selectorText, spinner } from "./words.ts";

interface List {
  readonly lines: readonly Line[];
  readonly selected?: number;
}

const note = (text: string): List => ({ lines: [[span(` ${text}`, "dim")]] });

function hitEntry({ label, summary, kind, isMine, isStale, alsoOn }: Hit): Entry {
  const isFaint = isStale || kind === "error" || kind === "hidden option";
  const hosts = alsoOn ? [span(`+${counted(alsoOn, "host")} `, "label")] : [];
  return [
    highlight(span(label.text, isFaint ? "dim" : "plain"), label.letters),
    [...hosts, ...highlight(span(summary.text, "dim"), summary.letters)],
    isStale ? OLD : isMine ? MINE : undefined,
  ];
}

function searchHits(state: State, mode: SearchMode, width: number): List {
  const { hits, chosen } = searchList(mode);
  if (mode.line.text.trim() === "" && hits.length === 0) return note("Type a name, a path or a few words.");
  if (hits.length === 0)
    return note(state.searchProgress?.phase === "done" && mode.results ? "No match." : "No match yet.");
  const shown = inSight(state, hits, chosen);
  return { lines: pathTable(shown.map(hitEntry), width), selected: shown.indexOf(hits[chosen]) };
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
    return { lines: pathTable(shown.map(entry), width), selected };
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
