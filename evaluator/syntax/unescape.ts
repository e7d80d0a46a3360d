/** Decodes the text of string literals. This happens when a literal is first evaluated, not when it is parsed. */
import type { Bytes } from "../base/bytes.ts";

const ESCAPES: Readonly<Record<string, Bytes>> = { n: "\n", r: "\r", t: "\t" };

const escaped = (character: Bytes): Bytes => ESCAPES[character] ?? character;

/** In a double-quoted string, but not in an indented one, CR and CRLF become LF. */
export const unescapeText = (raw: Bytes): Bytes =>
  raw.replace(/\\(.)|\r\n?/gs, (_, character: Bytes | undefined) =>
    character === undefined ? "\n" : escaped(character),
  );

/** A stretch of an indented string. Only spaces in plain text count as indentation, never those from an escape. */
interface Piece {
  readonly text: Bytes;
  readonly isPlain: boolean;
  /** Which part of the string it came from. */
  readonly part: number;
}

function piecesOf(raw: Bytes, part: number, pieces: Piece[]): void {
  let at = 0;
  for (let mark = raw.indexOf("''"); mark >= 0; mark = raw.indexOf("''", at)) {
    if (mark > at) pieces.push({ text: raw.slice(at, mark), isPlain: true, part });
    const kind = raw[mark + 2];
    pieces.push({ text: kind === "\\" ? escaped(raw[mark + 3]) : kind === "'" ? "''" : "$", isPlain: false, part });
    at = mark + (kind === "\\" ? 4 : 3);
  }
  if (at < raw.length) pieces.push({ text: raw.slice(at), isPlain: true, part });
}

function countSpaces(text: Bytes, from: number): number {
  let at = from;
  while (at < text.length && text.charCodeAt(at) === 32) at++;
  return at - from;
}

/** Lines that hold nothing but spaces do not count. */
function smallestIndentation(pieces: readonly Piece[]): number {
  let smallest = Number.POSITIVE_INFINITY;
  /** The spaces so far on a line that has nothing else yet, or -1. */
  let leading = 0;
  for (const { text, isPlain } of pieces) {
    if (!isPlain) {
      if (leading >= 0) smallest = Math.min(smallest, leading);
      leading = -1;
      continue;
    }
    for (let at = 0; at < text.length; ) {
      if (leading >= 0) {
        const spaces = countSpaces(text, at);
        leading += spaces;
        at += spaces;
        if (at === text.length) break;
        if (text[at] !== "\n") smallest = Math.min(smallest, leading);
      }
      const newline = text.indexOf("\n", at);
      leading = newline < 0 ? -1 : 0;
      at = newline < 0 ? text.length : newline + 1;
    }
  }
  return smallest;
}

/** Takes the raw parts of an indented string, with null for each interpolation, and returns each part's text. */
export function stripIndentation(parts: readonly (Bytes | null)[]): Bytes[] {
  const pieces: Piece[] = [];
  parts.forEach((raw, part) => {
    if (raw === null) pieces.push({ text: "", isPlain: false, part });
    else piecesOf(raw, part, pieces);
  });
  const indentation = smallestIndentation(pieces);
  const texts = parts.map(() => "");
  /** How many more spaces to drop, which is 0 once the line has anything else. */
  let droppable = indentation;
  pieces.forEach(({ text, part }, index) => {
    if (parts[part] === null) droppable = 0;
    const lines: Bytes[] = [];
    for (let at = 0; at < text.length; ) {
      const dropped = Math.min(droppable, countSpaces(text, at));
      const newline = text.indexOf("\n", at);
      const end = newline < 0 ? text.length : newline + 1;
      const isLastLine = newline < 0 && at > 0 && index === pieces.length - 1;
      if (!isLastLine || at + countSpaces(text, at) < end) lines.push(text.slice(at + dropped, end));
      droppable = newline >= 0 ? indentation : at + dropped === end ? droppable - dropped : 0;
      at = end;
    }
    texts[part] += lines.join("");
  });
  return texts;
}
