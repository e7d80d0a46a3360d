import type { ReactElement } from "react";
import { searchBase } from "../src/explorer/actions/search.ts";
import { listedCount, listingOf } from "../src/explorer/state/outline.ts";
import { subjectOf } from "../src/explorer/state/row.ts";
import type { State } from "../src/explorer/state/state.ts";
import { counted } from "../src/shared/text/count.ts";
import { escapeText } from "../src/shared/text/escape.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { lineWidth, textWidth, truncateMiddle } from "../src/shared/text/width.ts";
import { Lines, spread } from "./Lines.tsx";
import { labelsOf, number, SUBJECT_NAMES, selectorText } from "./words.ts";

const PAGE_TITLES = { value: "details", help: "keys", log: "traces and warnings" };

function whereabouts(state: State): string {
  const { mode, view } = state;
  if (mode.kind === "pager") return PAGE_TITLES[mode.page];
  if (mode.kind === "bookmarks") return "bookmarks";
  if (mode.kind === "search") return `search ${selectorText(searchBase(state))}`.trim();
  const subject = subjectOf(view.top);
  if (!subject) return selectorText(view.top.selector);
  return [SUBJECT_NAMES[subject.kind], ...labelsOf(view.top)].join(" › ");
}

function size(state: State): string {
  if (state.mode.kind === "bookmarks") return counted(state.bookmarks.length, "bookmark");
  const listing = listingOf(state, state.view.top);
  if (!listing || state.mode.kind === "pager" || state.mode.kind === "search") return "";
  if ("rows" in listing) return escapeText(listing.count ?? "");
  return listedCount(listing) === 0 ? "" : counted(listing.count, listing.kind === "names" ? "attribute" : "item");
}

function notices({ unreadLog, brokenEdit, marked }: State): Line {
  return [
    ...(brokenEdit ? [span("✗ last good tree  ", "error")] : []),
    ...(marked ? [span("◆ marked  ", "keyword")] : []),
    ...(unreadLog > 0 ? [span("L", "accent"), span(` ${number(unreadLog)} in log  `, "warning")] : []),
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
  return <Lines lines={[spread([span(` ${title}`, "heading"), ...below], right, columns)]} width={columns} isBar />;
}
