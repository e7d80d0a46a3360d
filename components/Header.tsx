import type { ReactElement } from "react";
import { searchBase } from "../src/explorer/actions/search.ts";
import { visibleRows } from "../src/explorer/state/focus.ts";
import { listedCount, listingOf } from "../src/explorer/state/outline.ts";
import { subjectOf } from "../src/explorer/state/row.ts";
import { pagerOf, type State } from "../src/explorer/state/state.ts";
import { counted } from "../src/shared/text/count.ts";
import { escapeText } from "../src/shared/text/escape.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { lineWidth, textWidth, truncateMiddle } from "../src/shared/text/width.ts";
import { Lines, spread } from "./Lines.tsx";
import { isOld } from "./row-line.ts";
import { labelsOf, number, SUBJECT_NAMES, selectorText } from "./words.ts";

const PAGE_TITLES = { value: "details", help: "keys" };

function whereabouts(state: State): string {
  const { mode, view } = state;
  const pager = pagerOf(state);
  if (pager) return PAGE_TITLES[pager.page];
  if (mode.kind === "commands") return "actions";
  if (mode.kind === "bookmarks") return "bookmarks";
  if (mode.kind === "search") return `search ${selectorText(searchBase(state))}`.trim();
  const subject = subjectOf(view.top);
  if (!subject) return selectorText(view.top.selector);
  return [SUBJECT_NAMES[subject.kind], ...labelsOf(view.top)].join(" › ");
}

function size(state: State): string {
  if (state.mode.kind === "bookmarks") return counted(state.bookmarks.length, "bookmark");
  const listing = listingOf(state, state.view.top);
  if (!listing || pagerOf(state) || state.mode.kind === "search" || state.mode.kind === "commands") return "";
  if ("rows" in listing) return escapeText(listing.count ?? "");
  return listedCount(listing) === 0 ? "" : counted(listing.count, listing.kind === "names" ? "attribute" : "item");
}

function notices(state: State): Line {
  const { unreadLog, brokenEdit, marked, onlyMine, keymap } = state;
  const isChecking = visibleRows(state).some((row) => isOld(state, row));
  return [
    ...(isChecking ? [span("? checking  ", "warning")] : []),
    ...(onlyMine ? [span("● only mine  ", "good")] : []),
    ...(brokenEdit ? [span("✗ last good tree  ", "error")] : []),
    ...(marked ? [span("◆ marked  ", "keyword")] : []),
    ...(unreadLog > 0 ? [span(keymap.name("log"), "accent"), span(` ${number(unreadLog)} in log  `, "warning")] : []),
  ];
}

export function Header({ state }: { readonly state: State }): ReactElement {
  const { columns } = state.size;
  const facts = [span("  "), ...notices(state), span(`${size(state)} `, "dim")];
  const right = lineWidth(facts) > columns / 2 ? [span(" "), ...notices(state)] : facts;
  const room = columns - lineWidth(right) - 1;
  const inner = truncateMiddle(whereabouts(state), room - 3 - Math.min(textWidth(state.title), room >> 2));
  const below = inner === "" ? [] : [span(" › ", "dim"), span(inner, "strong")];
  const title = truncateMiddle(escapeText(state.title), room - lineWidth(below));
  const about = inner === "" && state.about ? [span(`  ${escapeText(state.about)}`)] : [];
  return (
    <Lines lines={[spread([span(` ${title}`, "heading"), ...below, ...about], right, columns)]} width={columns} isBar />
  );
}
