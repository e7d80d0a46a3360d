/** Numbers, strings and paths. Each function starts on the literal's first token and ends after its last. */
import type { Bytes } from "../base/bytes.ts";
import type { ParserState } from "./parser-state.ts";
import { Byte, CLASSES, Class, Token } from "./tokens.ts";
import { Common, Kind, NARROW_LIMIT, type Node, Sequence, Span } from "./tree.ts";
import { stripIndentation, unescapeText } from "./unescape.ts";

const SMALLEST_NORMAL_FLOAT = 2.2250738585072014e-308;

export function checkInteger({ lexer }: ParserState): void {
  if (lexer.end - lexer.start < 19) return;
  const digits = lexer.text(lexer.start, lexer.end);
  if (BigInt(digits) >= 2n ** 63n) throw lexer.error(`invalid integer '${digits}'`, lexer.start);
}

/** Makes a node that spans the current token. */
export function parseSpan({ lexer, tree }: ParserState, kind: Kind): Node {
  const node = tree.node(kind, lexer.start, 1, lexer.end);
  lexer.next();
  return node;
}

export function parseInteger(parser: ParserState): Node {
  const { lexer, tree } = parser;
  const { start, end, bytes } = lexer;
  checkInteger(parser);
  let value = 0;
  for (let at = start; at < end && value < NARROW_LIMIT; at++) value = value * 10 + bytes[at] - Byte.Zero;
  if (value >= NARROW_LIMIT) return parseSpan(parser, Kind.LargeInt);
  lexer.next();
  return tree.node(Kind.SmallInt, start, 1, value);
}

export function parseFloatLiteral(parser: ParserState): Node {
  const { lexer } = parser;
  const text = lexer.text(lexer.start, lexer.end);
  const value = Number(text);
  const underflows = value < SMALLEST_NORMAL_FLOAT && /^[0.]*[1-9]/.test(text);
  if (underflows || !Number.isFinite(value)) throw lexer.error(`invalid float '${text}'`, lexer.start);
  return parseSpan(parser, Kind.Float);
}

/** Parses the `${…}` at `offset`, and returns the offset after it. */
function pushInterpolation(parser: ParserState, offset: number): number {
  const { lexer } = parser;
  lexer.resumeAt(offset + 2);
  parser.push(parser.parseExpression(parser));
  if (lexer.token !== Token.CloseBrace) throw lexer.unexpected("'}'");
  return lexer.end;
}

function pushSpan(parser: ParserState, kind: Kind, start: number, end: number): void {
  if (end > start) parser.push(parser.tree.node(kind, start, 1, end));
}

function zeroByteError({ lexer }: ParserState, start: number, at: number, closer: string): Error {
  if (at >= lexer.length) {
    return lexer.error(`syntax error, unexpected end of file, expecting ${closer}`, Math.max(start - 1, 0));
  }
  const shown = `${lexer.text(start, at)}\xe2\x90\x80`;
  return lexer.error(`input string '${shown}' cannot be represented as Nix string because it contains null bytes`, at);
}

export function parseString(parser: ParserState): Node {
  const { lexer, tree } = parser;
  const { bytes, start: opening } = lexer;
  const mark = parser.pendingSize;
  let start = opening + 1;
  let at = start;
  let kind = Kind.Text;
  for (let byte = bytes[at]; byte !== Byte.Quote; byte = bytes[at]) {
    if (byte === Byte.Dollar && bytes[at + 1] === Byte.OpenBrace) {
      pushSpan(parser, kind, start, at);
      start = at = pushInterpolation(parser, at);
      kind = Kind.Text;
      continue;
    }
    if (byte === 0) throw zeroByteError(parser, start, Math.min(at, lexer.length), `'"'`);
    if (byte === Byte.Backslash || byte === Byte.Return) kind = Kind.EscapedText;
    // The second dollar of `$${` starts no interpolation.
    const takesNext = byte === Byte.Backslash ? bytes[at + 1] !== 0 : byte === Byte.Dollar && bytes[at + 1] === byte;
    at += takesNext ? 2 : 1;
  }
  lexer.resumeAt(at + 1);
  if (parser.pendingSize === mark) return tree.node(kind, start, 1, at);
  pushSpan(parser, kind, start, at);
  return parser.sequence(Kind.Interpolation, opening, mark);
}

export function parseIndentedString(parser: ParserState): Node {
  const { lexer } = parser;
  const { bytes, start: opening } = lexer;
  const mark = parser.pendingSize;
  let start = opening + 2;
  while (bytes[start] === Byte.Space) start++;
  start = bytes[start] === Byte.Newline ? start + 1 : opening + 2;
  let at = start;
  for (;;) {
    const byte = bytes[at];
    if (byte === Byte.Apostrophe && bytes[at + 1] === Byte.Apostrophe) {
      const third = bytes[at + 2];
      if (third === Byte.Backslash) at += bytes[at + 3] === 0 ? 3 : 4;
      else if (third === Byte.Dollar || third === Byte.Apostrophe) at += 3;
      else break;
    } else if (byte === Byte.Dollar && bytes[at + 1] === Byte.OpenBrace) {
      pushSpan(parser, Kind.IndentedText, start, at);
      start = at = pushInterpolation(parser, at);
    } else if (byte === 0) throw zeroByteError(parser, start, at, "end of an indented string");
    else at += byte === Byte.Dollar && bytes[at + 1] === byte ? 2 : 1;
  }
  pushSpan(parser, Kind.IndentedText, start, at);
  lexer.resumeAt(at + 2);
  return parser.sequence(Kind.Indented, opening, mark);
}

export function parsePath(parser: ParserState): Node {
  const { lexer } = parser;
  const { bytes, start } = lexer;
  const mark = parser.pendingSize;
  let at = lexer.end;
  let endsInSlash = bytes[at - 1] === Byte.Slash;
  pushSpan(parser, Kind.Path, start, at);
  for (;;) {
    if (lexer.isInterpolationAt(at)) {
      at = pushInterpolation(parser, at);
      endsInSlash = false;
    } else if (CLASSES[bytes[at]] & Class.Path || bytes[at] === Byte.Slash) {
      const end = lexer.skipPath(at);
      pushSpan(parser, Kind.Text, at, end);
      at = end;
      endsInSlash = bytes[at - 1] === Byte.Slash;
    } else break;
  }
  if (endsInSlash) throw lexer.error("path has a trailing slash", at);
  const count = parser.pendingSize - mark;
  // `./a//b` is two stretches of text, which Nix takes only where an interpolation follows.
  if (count > 1 && parser.pending.slice(mark + 1, mark + 3).every((part) => isTextOf(parser, part))) {
    throw lexer.error("syntax error, unexpected end of path, expecting '${'", at);
  }
  lexer.resumeAt(at);
  return count === 1 ? parser.pending[--parser.pendingSize] : parser.sequence(Kind.PathInterpolation, start, mark);
}

/** Tells a path's own text from an interpolated string, which starts after a quote or is a URI. */
function isTextOf({ lexer, tree }: ParserState, node: Node): boolean {
  const before = lexer.bytes[tree.words[node + Common.Offset] - 1];
  return tree.words[node] === Kind.Text && (before === Byte.Slash || before === Token.CloseBrace);
}

/** The text of a string that has no interpolation, or null for any other node. */
export function constantText({ lexer, tree: { words } }: ParserState, node: Node): Bytes | null {
  const rawText = (span: Node): Bytes => lexer.text(words[span + Common.Offset], words[span + Span.End]);
  if (words[node] === Kind.Text) return rawText(node);
  if (words[node] === Kind.EscapedText) return unescapeText(rawText(node));
  if (words[node] !== Kind.Indented || words[node + Sequence.Count] > 1) return null;
  if (words[node + Sequence.Count] === 0) return "";
  const part = words[node + Sequence.Items];
  return words[part] === Kind.IndentedText ? stripIndentation([rawText(part)])[0] : null;
}
