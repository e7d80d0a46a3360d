// Measures and cuts escaped text in terminal cells.
import stringWidth from "string-width";
import { type Line, span } from "./styled.ts";

/** ASCII, Latin, and the punctuation, arrows and box pieces that the explorer draws: one cell a character. */
const NARROW = /^[ -~\xa0-\xac\xae-\u02ff\u2010-\u2027\u2190-\u2193\u2500-\u259f\u2800-\u28ff▸▾●✗✓◆›λ≠−⋮]*$/;

/**
 * A character with its marks, joined emoji, a flag, or a Hangul syllable. `Intl.Segmenter`, which `string-width` uses
 * too, takes quadratic time on Node 20, so it gets to see one of these at a time, and each only once.
 */
const GRAPHEME =
  /(?:\p{RI}{2}|[\s\S])(?:\u200d\p{Extended_Pictographic}|\u200d|[\p{M}\p{EMod}\u200c\u1160-\u11ff\u{e0020}-\u{e007f}]){0,32}/gu;
const MAX_KNOWN_WIDTHS = 20_000;
const knownWidths = new Map<string, number>();

const graphemes = (text: string): string[] => text.match(GRAPHEME) ?? [];

function graphemeWidth(grapheme: string): number {
  let width = knownWidths.get(grapheme);
  if (width === undefined) {
    if (knownWidths.size === MAX_KNOWN_WIDTHS) knownWidths.clear();
    width = stringWidth(grapheme);
    knownWidths.set(grapheme, width);
  }
  return width;
}

export const textWidth = (text: string): number =>
  NARROW.test(text) ? text.length : graphemes(text).reduce((sum, grapheme) => sum + graphemeWidth(grapheme), 0);

export const lineWidth = (line: Line): number => line.reduce((sum, { text }) => sum + textWidth(text), 0);

/** No real character takes more code units for one cell; the bound keeps the cost independent of the text's length. */
const UNITS_PER_CELL = 8;

function fitting(pieces: readonly string[], width: number): string[] {
  let used = 0;
  const end = pieces.findIndex((piece) => {
    used += graphemeWidth(piece);
    return used > width;
  });
  return pieces.slice(0, end < 0 ? pieces.length : end);
}

/** The longest start of `text` that fits. */
export function takeStart(text: string, width: number): string {
  if (width <= 0) return "";
  if (NARROW.test(text.slice(0, width + 1))) return text.slice(0, width);
  return fitting(graphemes(text.slice(0, (width + 1) * UNITS_PER_CELL)), width).join("");
}

/** The longest end of `text` that fits. */
export function takeEnd(text: string, width: number): string {
  if (width <= 0) return "";
  if (NARROW.test(text.slice(-width))) return text.slice(-width);
  const backwards = graphemes(text.slice(-(width + 1) * UNITS_PER_CELL)).reverse();
  return fitting(backwards, width).reverse().join("");
}

export function truncate(text: string, width: number): string {
  if (takeStart(text, width).length === text.length) return text;
  return width <= 0 ? "" : `${takeStart(text, width - 1)}…`;
}

export function truncateMiddle(text: string, width: number): string {
  if (width <= 1 || takeStart(text, width).length === text.length) return truncate(text, width);
  const start = takeStart(text, (width - 1) >> 1);
  return `${start}…${takeEnd(text, width - 1 - textWidth(start))}`;
}

export const padEnd = (text: string, width: number): string => text + " ".repeat(Math.max(0, width - textWidth(text)));

export function truncateLine(line: Line, width: number): Line {
  if (lineWidth(line) <= width) return line;
  if (width <= 0) return [];
  const kept = [];
  let room = width - 1;
  for (const { text, role } of line) {
    const start = takeStart(text, room);
    kept.push(span(start, role));
    if (start.length < text.length) break;
    room -= textWidth(start);
  }
  return [...kept, span("…", "dim")];
}
