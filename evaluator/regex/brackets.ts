// Bracket expressions, in the C locale. A backslash is an ordinary byte inside them.
import { type ByteSet, RegexError } from "./tree.ts";

/** Each class as pairs of first and last byte. libstdc++ adds `d`, `s` and `w` to those of POSIX. */
const CLASSES: ReadonlyMap<string, string> = new Map([
  ["alnum", "09AZaz"],
  ["alpha", "AZaz"],
  ["blank", "\t\t  "],
  ["cntrl", "\x00\x1f\x7f\x7f"],
  ["d", "09"],
  ["digit", "09"],
  ["graph", "!~"],
  ["lower", "az"],
  ["print", " ~"],
  ["punct", "!/:@[`{~"],
  ["s", "\t\r  "],
  ["space", "\t\r  "],
  ["upper", "AZ"],
  ["w", "09AZ__az"],
  ["xdigit", "09AFaf"],
]);

/** The POSIX names of the ASCII characters, in order, for `[.name.]` and `[=name=]`. */
const CHARACTER_NAMES = `NUL SOH STX ETX EOT ENQ ACK alert backspace tab newline vertical-tab form-feed carriage-return
SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC IS4 IS3 IS2 IS1 space exclamation-mark quotation-mark number-sign
dollar-sign percent-sign ampersand apostrophe left-parenthesis right-parenthesis asterisk plus-sign comma hyphen period
slash zero one two three four five six seven eight nine colon semicolon less-than-sign equals-sign greater-than-sign
question-mark commercial-at A B C D E F G H I J K L M N O P Q R S T U V W X Y Z left-square-bracket backslash
right-square-bracket circumflex underscore grave-accent a b c d e f g h i j k l m n o p q r s t u v w x y z
left-curly-bracket vertical-line right-curly-bracket tilde DEL`;

function namedByte(name: string): number {
  const byte = CHARACTER_NAMES.split(/\s/).indexOf(name);
  if (byte < 0) throw new RegexError();
  return byte;
}

/** Ranges compare C chars, which are signed on x86: bytes from 0x80 come before all others. */
function addRange(set: ByteSet, first: number, last: number): void {
  const from = (first << 24) >> 24;
  const to = (last << 24) >> 24;
  if (from > to) throw new RegexError();
  for (let byte = from; byte <= to; byte++) set[byte & 0xff] = 1;
}

/** Adds `[:name:]`, `[=name=]` or `[.name.]`. Returns the byte that may start a range, or -1. */
function addNamed(set: ByteSet, delimiter: string, name: string): number {
  if (delimiter === ":") {
    const ranges = CLASSES.get(name.toLowerCase());
    if (ranges === undefined) throw new RegexError();
    for (let i = 0; i < ranges.length; i += 2) addRange(set, ranges.charCodeAt(i), ranges.charCodeAt(i + 1));
    return -1;
  }
  const byte = namedByte(name);
  set[byte] = 1;
  if (delimiter === ".") return byte;
  const isLetter = name.length === 1;
  if (isLetter) set[byte ^ 0x20] = 1;
  return -1;
}

function opensName(source: string, at: number): boolean {
  return source[at] === "[" && at + 1 < source.length && ":=.".includes(source[at + 1]);
}

/** Reads from just after the opening bracket, to just after the closing one. */
export function parseBrackets(source: string, start: number): { set: ByteSet; end: number } {
  const set = new Uint8Array(256);
  const negated = source[start] === "^";
  const first = negated ? start + 1 : start;
  let rangeStart = -1;
  let at = first;
  while (source[at] !== "]" || at === first) {
    if (at + 1 >= source.length) throw new RegexError();
    if (opensName(source, at)) {
      const close = source.indexOf(source[at + 1], at + 2);
      if (close < 0 || source[close + 1] !== "]") throw new RegexError();
      rangeStart = addNamed(set, source[at + 1], source.slice(at + 2, close));
      at = close + 2;
    } else if (source[at] === "-" && at !== first && source[at + 1] !== "]") {
      if (rangeStart < 0 || opensName(source, at + 1)) throw new RegexError();
      addRange(set, rangeStart, source.charCodeAt(at + 1));
      rangeStart = -1;
      at += 2;
    } else {
      rangeStart = source.charCodeAt(at++);
      set[rangeStart] = 1;
    }
  }
  if (negated) for (let byte = 0; byte < 256; byte++) set[byte] ^= 1;
  return { set, end: at + 1 };
}
