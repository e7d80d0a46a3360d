// An explanation as a command prints it, and as a card shows it.
import type { Location } from "../../../evaluator/base/sources.ts";
import type { Block } from "../../shared/protocol/card.ts";
import { escapeText, readable } from "../../shared/text/escape.ts";
import { highlightNix } from "../../shared/text/highlight.ts";
import { type Line, type Span, span } from "../../shared/text/styled.ts";
import { padEnd, textWidth, truncate } from "../../shared/text/width.ts";
import type { Authors } from "../../target/witness/authors.ts";
import type { Row, Section } from "./explanation.ts";

const WIDTH = 100;
const MAX_SOURCE = 160;
const MIN_SOURCE = 50;
const MAX_LABEL = 40;
/** A place further into its line than this would be cut off, so the line starts `LEAD_IN` bytes before it. */
const FAR_COLUMN = 70;
const LEAD_IN = 20;
const MAX_NAMES = { option: 3, package: 10 };

/** The line of a place, without its indentation. */
export function sourceAt({ file, line, column }: Location): string {
  const whole = file.line(line);
  const indent = Math.max(0, whole.search(/\S/));
  const from = column - indent > FAR_COLUMN ? column - 1 - LEAD_IN : indent;
  const piece = whole.slice(from, from + 4 * MAX_SOURCE).replace(/^[\x80-\xbf]+/, "");
  return truncate((from > indent ? "…" : "") + escapeText(readable(piece).replace(/\t/g, " ").trimEnd()), MAX_SOURCE);
}

export const colouredSourceAt = (at: Location): Line => highlightNix(sourceAt(at))[0];

/** The ends of a chain say the most. */
export function chainOf({ kind, names }: Extract<Row, { names: unknown }>): string[] {
  const most = MAX_NAMES[kind];
  return names.length <= most ? [...names] : [names[0], "…", ...names.slice(1 - most)];
}

const labelOf = (authors: Authors, row: Row): string => {
  if (row.kind === "line") return escapeText(authors.placeOf(row.at));
  return row.kind === "note" ? "" : row.kind + (row.names.length > 1 ? "s" : "");
};

function wrappedChain(names: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const name of names.map(escapeText)) {
    const last = lines.at(-1);
    if (last !== undefined && textWidth(last) + textWidth(name) + 3 <= width) lines[lines.length - 1] += ` → ${name}`;
    else lines.push(truncate(last === undefined ? name : `→ ${name}`, width));
  }
  return lines;
}

export function explanationText(authors: Authors, sections: readonly Section[]): string {
  const widths = sections.flatMap(({ rows }) => rows.map((row) => textWidth(labelOf(authors, row))));
  const column = Math.max(0, ...widths.filter((width) => width <= MAX_LABEL));
  const linesOf = (row: Row): string[] => {
    if (row.kind === "note") return [`  ${escapeText(row.text)}`];
    const label = padEnd(labelOf(authors, row), column);
    const room = Math.max(MIN_SOURCE, WIDTH - textWidth(label) - 4);
    const texts = row.kind === "line" ? [truncate(sourceAt(row.at), room)] : wrappedChain(chainOf(row), room);
    return texts.map((text, at) => `  ${at === 0 ? label : " ".repeat(column)}  ${text}`);
  };
  return sections.flatMap(({ title, rows }) => [`${title}:`, ...rows.flatMap(linesOf)]).join("\n");
}

/** A pane is narrow, so the source stands below its place. */
export function explanationBlocks(authors: Authors, sections: readonly Section[]): Block[] {
  const spansOf = (row: Row): Span[] => {
    if (row.kind === "note") return [span(row.text, "dim")];
    if (row.kind === "line") return [span(authors.placeOf(row.at), "path"), span("\n  "), ...colouredSourceAt(row.at)];
    return [span(`${labelOf(authors, row)} `, "dim"), span(chainOf(row).join(" → "), "name")];
  };
  return sections.flatMap(({ title, rows }): Block[] => [
    { kind: "heading", text: title },
    { kind: "text", spans: rows.flatMap((row, at) => [span(at > 0 ? "\n" : ""), ...spansOf(row)]) },
  ]);
}
