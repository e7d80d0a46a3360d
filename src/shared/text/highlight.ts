// Colours Nix source. Unlike the parser it accepts anything: excerpts, examples with `=>`, and broken files.
import { KEYWORDS } from "./names.ts";
import { type Line, type Role, type Span, span, splitLines } from "./styled.ts";

type Mode = "code" | '"' | "''";

const COMMENT = /#[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/y;
const PATH = /[\w.+~-]{0,200}(?:\/[\w.+-]+)+|<[\w.+/-]+>/y;
const WORD = /[A-Za-z_][\w'-]*/y;
const NUMBER = /\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const COMPARISON = /[=!<>]=/y;
const NOT_ASCII = /[^\0-\x7f]+/y;
const SPACE = /\s+/y;
const ASSIGNED = /(?:\.[\w'-]+)*[ \t]*=(?![=>])/y;
const QUOTED_TEXT = /[^"\\$]+|\\[\s\S]|\$\$|[\s\S]/y;
const INDENTED_TEXT = /[^'$]+|''(?:['$]|\\[\s\S])|\$\$|[\s\S]/y;

/** What a sticky pattern matches at an offset, or nothing. */
export function matchAt(pattern: RegExp, source: string, at: number): string {
  pattern.lastIndex = at;
  return pattern.exec(source)?.[0] ?? "";
}

function wordRole(word: string, source: string, end: number): Role {
  if (KEYWORDS.has(word)) return "keyword";
  if (matchAt(ASSIGNED, source, end)) return "name";
  return word === "true" || word === "false" || word === "null" ? "number" : "plain";
}

function codeToken(source: string, at: number, modes: Mode[]): Span {
  const space = matchAt(SPACE, source, at);
  if (space) return span(space);
  const comment = matchAt(COMMENT, source, at);
  if (comment) return span(comment, "comment");
  const path = matchAt(PATH, source, at);
  if (path) return span(path, "path");
  const word = matchAt(WORD, source, at);
  if (word) return span(word, wordRole(word, source, at + word.length));
  const number = matchAt(NUMBER, source, at);
  if (number) return span(number, "number");
  const comparison = matchAt(COMPARISON, source, at);
  if (comparison) return span(comparison);
  const char = source[at];
  const quote = char === '"' ? char : source.startsWith("''", at) ? "''" : undefined;
  if (quote) {
    modes.push(quote);
    return span(quote, "string");
  }
  if (char === "{") modes.push("code");
  if (char === "}" && modes.length > 1) {
    modes.pop();
    if (modes.at(-1) !== "code") return span(char, "keyword");
  }
  return span(matchAt(NOT_ASCII, source, at) || char);
}

function stringToken(source: string, at: number, modes: Mode[], quote: Mode): Span {
  if (source.startsWith("${", at)) {
    modes.push("code");
    return span("${", "keyword");
  }
  const text = matchAt(quote === '"' ? QUOTED_TEXT : INDENTED_TEXT, source, at);
  if (text.length > 1 || !source.startsWith(quote, at)) return span(text, "string");
  modes.pop();
  return span(quote, "string");
}

export interface Token extends Span {
  readonly start: number;
}

/** The tokens that overlap the offsets `from` to `to`. What comes before decides whether they start inside a string. */
export function tokenize(source: string, from = 0, to = source.length): Token[] {
  const modes: Mode[] = ["code"];
  const tokens: Token[] = [];
  for (let start = 0; start < Math.min(to, source.length); ) {
    const mode = modes[modes.length - 1];
    const { text, role } = mode === "code" ? codeToken(source, start, modes) : stringToken(source, start, modes, mode);
    if (start + text.length > from) tokens.push({ text, role, start });
    start += text.length;
  }
  return tokens;
}

export function highlightNix(source: string, from = 0, to = source.length): Line[] {
  const clipped = ({ text, role, start }: Token): Span => span(text.slice(Math.max(0, from - start), to - start), role);
  return splitLines(tokenize(source, from, to).map(clipped));
}
