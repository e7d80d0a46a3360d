import { escapeText } from "./escape.ts";
import { append, type Line, type Span, span, splitLines } from "./styled.ts";
import { lineWidth, takeStart, textWidth } from "./width.ts";

export const escapeLine = (line: Line): Line =>
  line.map(({ text, role }) => span(escapeText(text.replaceAll("\t", "    ")), role));

/** Runs of spaces and runs of anything else. A word may change its role midway, as in "`x`,". */
function words(line: Line): Span[][] {
  const found: Span[][] = [];
  let inSpace: boolean | undefined;
  for (const { text, role } of line) {
    for (const piece of text.match(/ +|[^ ]+/g) ?? []) {
      if (inSpace !== (piece[0] === " ")) found.push([]);
      inSpace = piece[0] === " ";
      found[found.length - 1].push(span(piece, role));
    }
  }
  return found;
}

/** A path that must be broken reads best when it breaks after a slash or a dash. */
function upToJoint(text: string): string {
  const end = Math.max(text.lastIndexOf("/"), text.lastIndexOf("-")) + 1;
  return end > text.length * 0.6 ? text.slice(0, end) : text;
}

/** Breaks one escaped line at spaces, and inside a word only when no line could hold it. */
function fill(line: Line, width: number, hang: number): Line[] {
  if (lineWidth(line) <= width) return [line];
  const lines: Span[][] = [[]];
  let used = 0;
  const newLine = (): void => {
    lines.push(hang > 0 ? [span(" ".repeat(hang))] : []);
    used = hang;
  };
  const put = ({ text, role }: Span): void => {
    for (let rest = text; rest !== ""; ) {
      let start = takeStart(rest, width - used);
      if (start.length < rest.length) start = upToJoint(start);
      if (start === "" && used <= hang) start = [...rest.slice(0, 2)][0];
      if (start !== "") append(lines[lines.length - 1], span(start, role));
      used += textWidth(start);
      rest = rest.slice(start.length);
      if (rest !== "") newLine();
    }
  };
  let gap: Line = [];
  for (const word of words(line)) {
    if (word[0].text[0] === " ") {
      gap = word;
      continue;
    }
    const size = lineWidth(word);
    const start = used + lineWidth(gap);
    if (used > 0 && start + size > width && (size <= width - hang || start >= width)) newLine();
    else gap.forEach(put);
    word.forEach(put);
  }
  return lines;
}

/** Escapes `spans` and wraps them, keeping their newlines. A continuation is indented like its line, plus `hang`. */
export function wrapLine(spans: Line, width: number, hang = 0): Line[] {
  const room = Math.max(1, width);
  return splitLines(spans).flatMap((raw) => {
    const line = escapeLine(raw);
    const indent = line[0]?.text.search(/[^ ]|$/) ?? 0;
    return fill(line, room, Math.min(indent + hang, room >> 1));
  });
}

/** Puts `first` before the first line, and `rest` (by default as many spaces) before the others. */
export function prefixLines(
  lines: readonly Line[],
  first: Span,
  rest = span(" ".repeat(textWidth(first.text))),
): Line[] {
  return lines.map((line, at) => [at === 0 ? first : rest, ...line]);
}
