/** What a piece of text is. The theme turns roles into colours. */
export type Role =
  | "plain"
  | "dim"
  | "heading"
  | "strong"
  | "emphasis"
  | "label"
  | "link"
  | "code"
  | "keyword"
  | "name"
  | "string"
  | "number"
  | "path"
  | "comment"
  | "good"
  | "warning"
  | "error"
  | "added"
  | "removed"
  | "match"
  | "accent"
  | "caret"
  | "mistake"
  | "rule";

export interface Span {
  readonly text: string;
  readonly role: Role;
}

export type Line = readonly Span[];

export const span = (text: string, role: Role = "plain"): Span => ({ text, role });

/** Adds to a line, joining neighbours of one role. */
export function append(line: Span[], { text, role }: Span): void {
  const last = line.at(-1);
  if (last?.role === role) line[line.length - 1] = span(last.text + text, role);
  else line.push(span(text, role));
}

export function splitLines(spans: Line): Line[] {
  const lines: Span[][] = [[]];
  for (const { text, role } of spans) {
    text.split("\n").forEach((part, at) => {
      if (at > 0) lines.push([]);
      if (part !== "") append(lines[lines.length - 1], span(part, role));
    });
  }
  return lines;
}
