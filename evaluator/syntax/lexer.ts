/**
 * Finds one token at a time, by Nix's rule that the longest match wins: `a/b` is a path, and `x:x` a URI. The insides of
 * strings and paths are not tokens; the parser scans them, and then calls `resumeAt`.
 */

import type { Bytes } from "../base/bytes.ts";
import type { Position } from "../base/sources.ts";
import { ParseError } from "../errors/error.ts";
import { Byte, CLASSES, Class, describeToken, KEYWORDS, Token } from "./tokens.ts";

/** How many zero bytes must follow the source, so that looking ahead needs no bounds check. */
export const PADDING = 4;

const pair = (first: number, second: number): number => (first << 8) | second;

const TWO_CHARACTER_TOKENS = new Map<number, Token>([
  [pair(Byte.Equals, Byte.Equals), Token.Equal],
  [pair(Token.Bang, Byte.Equals), Token.NotEqual],
  [pair(Byte.Less, Byte.Equals), Token.LessEqual],
  [pair(Byte.Greater, Byte.Equals), Token.GreaterEqual],
  [pair(Byte.Ampersand, Byte.Ampersand), Token.And],
  [pair(Byte.Bar, Byte.Bar), Token.LogicalOr],
  [pair(Byte.Minus, Byte.Greater), Token.Implies],
  [pair(Byte.Slash, Byte.Slash), Token.Update],
  [pair(Byte.Plus, Byte.Plus), Token.Concat],
  [pair(Byte.Less, Byte.Bar), Token.PipeFrom],
  [pair(Byte.Bar, Byte.Greater), Token.PipeInto],
  [pair(Byte.Dollar, Byte.OpenBrace), Token.DollarBrace],
  [pair(Byte.Apostrophe, Byte.Apostrophe), Token.IndentedOpen],
]);

/** No two keywords have both the same first letter and the same last letter. */
const keywordKey = (first: number, last: number): number => ((first & 31) << 5) | (last & 31);
const KEYWORD_TOKENS = new Uint16Array(1024);
KEYWORDS.forEach((word, i) => {
  KEYWORD_TOKENS[keywordKey(word.charCodeAt(0), word.charCodeAt(word.length - 1))] = Token.If + i;
});

export class Lexer {
  token: Token = Token.End;
  start = 0;
  end = 0;
  /** Where the token before this one ended. */
  previousEnd = 0;
  /** The last run of path characters, kept so that `a.b.c.d…` is scanned once and not once for each token. */
  private runStart = 0;
  private runEnd = 0;

  constructor(
    readonly bytes: Buffer,
    readonly length: number,
    private readonly base: Position,
  ) {}

  text(start: number, end: number): Bytes {
    return this.bytes.toString("latin1", start, end);
  }

  error(message: Bytes, offset: number): ParseError {
    return new ParseError(message, this.base + offset);
  }

  unexpected(expecting?: string): ParseError {
    const found = describeToken(this.token, this.text(this.start, this.end));
    // The end of the file is shown at the last token, where there is something to see.
    const offset = this.token === Token.End ? Math.max(this.previousEnd - 1, 0) : this.start;
    return this.error(`syntax error, unexpected ${found}${expecting ? `, expecting ${expecting}` : ""}`, offset);
  }

  expect(token: Token, description: string): void {
    if (this.token !== token) throw this.unexpected(description);
    this.next();
  }

  accept(token: Token): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  resumeAt(offset: number): void {
    this.end = offset;
    this.next();
  }

  /** The token that comes `distance` tokens after this one. */
  peek(distance: number): Token {
    const { token, start, end, previousEnd } = this;
    for (let i = 0; i < distance; i++) this.next();
    const found = this.token;
    this.token = token;
    this.start = start;
    this.end = end;
    this.previousEnd = previousEnd;
    return found;
  }

  /** The first byte of the next token: a cheap way to rule out a `peek`. */
  peekByte(): number {
    return this.bytes[this.skipBlanks(this.end)];
  }

  next(): void {
    this.previousEnd = this.end;
    const start = this.skipBlanks(this.end);
    const byte = this.bytes[start];
    const kind = CLASSES[byte];
    this.start = start;
    this.end = start + 1;
    if (kind & Class.NameStart) this.token = this.scanWord(start);
    else if (kind & Class.Single) this.token = byte;
    else if (byte === Byte.Equals && this.bytes[start + 1] !== Byte.Equals) this.token = Token.Assign;
    else this.token = this.scanOther(start, byte);
  }

  /** The end of the path characters and single slashes from here on. */
  skipPath(from: number): number {
    const bytes = this.bytes;
    let at = from;
    while (
      CLASSES[bytes[at]] & Class.Path ||
      (bytes[at] === Byte.Slash && (at === from || bytes[at - 1] !== Byte.Slash))
    ) {
      at++;
    }
    return at;
  }

  isInterpolationAt(at: number): boolean {
    return this.bytes[at] === Byte.Dollar && this.bytes[at + 1] === Byte.OpenBrace;
  }

  private skip(from: number, kind: Class): number {
    const bytes = this.bytes;
    let at = from;
    while (CLASSES[bytes[at]] & kind) at++;
    return at;
  }

  private skipBlanks(from: number): number {
    const { bytes, length } = this;
    let at = from;
    for (;;) {
      const byte = bytes[at];
      if (CLASSES[byte] & Class.Space) at++;
      else if (byte === Byte.Hash) {
        while (at < length && bytes[at] !== Byte.Newline && bytes[at] !== Byte.Return) at++;
      } else if (byte === Byte.Slash && bytes[at + 1] === Byte.Star) {
        let close = at + 2;
        while (close < length && (bytes[close] !== Byte.Star || bytes[close + 1] !== Byte.Slash)) close++;
        if (close >= length) return at;
        at = close + 2;
      } else return at;
    }
  }

  private scanWord(start: number): Token {
    const bytes = this.bytes;
    const end = this.skip(start + 1, Class.Name);
    const after = bytes[end];
    if (after === Byte.Dot || after === Byte.Plus || after === Byte.Slash || after === Byte.Colon) {
      if (this.scanPath(start)) return Token.Path;
      if (this.scanUri(start)) return Token.Uri;
    }
    this.end = end;
    const token = KEYWORD_TOKENS[keywordKey(bytes[start], bytes[end - 1])];
    if (token === 0 || KEYWORDS[token - Token.If].length !== end - start) return Token.Identifier;
    for (let i = start; i < end; i++) {
      if (KEYWORDS[token - Token.If].charCodeAt(i - start) !== bytes[i]) return Token.Identifier;
    }
    return token;
  }

  private scanOther(start: number, byte: number): Token {
    const bytes = this.bytes;
    const second = bytes[start + 1];
    if (start >= this.length) {
      this.end = start;
      return Token.End;
    }
    if ((CLASSES[byte] & Class.Path || byte === Byte.Slash) && this.scanPath(start)) return Token.Path;
    if (byte === Byte.Tilde && second === Byte.Slash && this.scanPath(start + 1)) return Token.Path;
    if (CLASSES[byte] & Class.Digit || (byte === Byte.Dot && CLASSES[second] & Class.Digit))
      return this.scanNumber(start);
    if (byte === Byte.Dot) {
      if (second !== Byte.Dot || bytes[start + 2] !== Byte.Dot) return Token.Dot;
      this.end = start + 3;
      return Token.Ellipsis;
    }
    if (byte === Byte.Less && this.scanSearchPath(start)) return Token.SearchPath;
    const token = TWO_CHARACTER_TOKENS.get(pair(byte, second));
    if (token === undefined) return "!+-/<>".includes(String.fromCharCode(byte)) ? byte : Token.Invalid;
    this.end = start + 2;
    return token;
  }

  private endOfRun(start: number): number {
    if (start < this.runStart || start >= this.runEnd) {
      this.runStart = start;
      this.runEnd = this.skip(start, Class.Path);
    }
    return this.runEnd;
  }

  private scanPath(start: number): boolean {
    const slash = this.endOfRun(start);
    if (this.bytes[slash] !== Byte.Slash) return false;
    if (!(CLASSES[this.bytes[slash + 1]] & Class.Path) && !this.isInterpolationAt(slash + 1)) return false;
    this.end = this.skipPath(slash);
    return true;
  }

  private scanUri(start: number): boolean {
    const colon = this.endOfRun(start);
    if (this.bytes[colon] !== Byte.Colon || !(CLASSES[this.bytes[colon + 1]] & Class.Uri)) return false;
    for (let at = start; at < colon; at++) if (this.bytes[at] === Byte.Underscore) return false;
    this.end = this.skip(colon + 1, Class.Uri);
    return true;
  }

  private scanSearchPath(start: number): boolean {
    if (!(CLASSES[this.bytes[start + 1]] & Class.Path)) return false;
    const close = this.skipPath(start + 1);
    if (this.bytes[close] !== Byte.Greater || this.bytes[close - 1] === Byte.Slash) return false;
    this.end = close + 1;
    return true;
  }

  /** `1.` and `.5` and `0.5` are floats, but `0.` and `00.5` start with an integer. */
  private scanNumber(start: number): Token {
    const bytes = this.bytes;
    const dot = this.skip(start, Class.Digit);
    this.end = dot;
    if (bytes[dot] !== Byte.Dot) return Token.Int;
    if (bytes[start] === Byte.Zero && (dot > start + 1 || !(CLASSES[bytes[dot + 1]] & Class.Digit))) return Token.Int;
    const exponent = this.skip(dot + 1, Class.Digit);
    const digits = exponent + (bytes[exponent + 1] === Byte.Plus || bytes[exponent + 1] === Byte.Minus ? 2 : 1);
    const hasExponent = (bytes[exponent] | 32) === "e".charCodeAt(0) && CLASSES[bytes[digits]] & Class.Digit;
    this.end = hasExponent ? this.skip(digits, Class.Digit) : exponent;
    return Token.Float;
  }
}
