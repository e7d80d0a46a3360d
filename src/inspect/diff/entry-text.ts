// How the command prints one change.
import { counted } from "../../shared/text/count.ts";
import { escapeText } from "../../shared/text/escape.ts";
import type { Entry } from "./report.ts";
import { type DiffLine, LINE_SIGNS } from "./text.ts";

const SIGNS = { added: "+", removed: "-", changed: "~", unknown: "?" } as const;
const COLOURS = { added: 32, removed: 31, changed: 33, unknown: 35, fold: 2, same: 0, heading: 1 } as const;

export type Paint = (text: string, role: keyof typeof COLOURS) => string;

export const painter = (colour: boolean): Paint =>
  colour ? (text, role) => `\x1b[${COLOURS[role]}m${text}\x1b[0m` : (text) => text;

/** At most `most` of the items, then a line that counts the rest. */
export function firstOf<T>(
  items: readonly T[],
  most: number,
  show: (item: T) => string,
  rest: (text: string) => string,
): string {
  const hidden = items.length > most + 1 ? items.length - most : 0;
  const shown = items.slice(0, items.length - hidden).map(show);
  return shown.join("") + (hidden > 0 ? rest(`… and ${counted(hidden, "more", "more")}`) : "");
}

/** `most` limits the lines of a text, and the changes below an entry. */
export function entryText(
  { path, change, summary, place, lines = [], sameAs, changes = [] }: Entry,
  paint: Paint,
  indent = "",
  most = Infinity,
): string {
  const said = escapeText(sameAs === undefined ? summary : `as at ${sameAs || "the top"}`);
  const head = paint(`${SIGNS[change]} ${escapeText(path)}`, change) + (path && said ? ": " : "") + said;
  const where = place === undefined ? "" : `  ${paint(`(${escapeText(place)})`, "fold")}`;
  const rest = (text: string): string => `${indent}    ${paint(text, "fold")}\n`;
  const showLine = ({ change, text }: DiffLine): string =>
    `${indent}    ${paint(`${LINE_SIGNS[change]} ${escapeText(text.replaceAll("\t", "    "))}`, change)}\n`;
  const below = firstOf(changes, most, (entry) => entryText(entry, paint, `${indent}  `, most), rest);
  return `${indent}${head}${where}\n${firstOf(lines, most, showLine, rest)}${below}`;
}
