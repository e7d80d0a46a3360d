// Styled lines as a command prints them, in the terminal's own eight colours.
import { escapeText } from "./escape.ts";
import type { Line, Role, Span } from "./styled.ts";

const CODES: Partial<Record<Role, number>> = {
  heading: 1,
  strong: 1,
  dim: 2,
  error: 31,
  removed: 31,
  added: 32,
  good: 32,
  accent: 33,
  warning: 33,
  name: 34,
  code: 36,
};

export function printLines(lines: readonly Line[], colour: boolean): string {
  const print = ({ text, role }: Span): string =>
    colour && text !== "" && role in CODES ? `\x1b[${CODES[role]}m${escapeText(text)}\x1b[0m` : escapeText(text);
  return lines.map((line) => `${line.map(print).join("").trimEnd()}\n`).join("");
}
