// fzf's operators: `!word` leaves out, `'word` is exact, and `^` and `$` anchor. In double quotes, or after a
// backslash, a character means itself. So does a whole word in a name that holds it as typed, such as `"$mod"`.
import { EXACT, scoreName } from "./score.ts";
import { foldCase, toWord, type Word } from "./word.ts";

/** A word that must stand in a text letter for letter, or must not. */
export interface Pattern extends Word {
  readonly isNegated: boolean;
  readonly atStart: boolean;
  readonly atEnd: boolean;
  /** The word with its operators. */
  readonly typed: string;
}

export const isPattern = (word: Word): word is Pattern => "typed" in word;

/** A quote that is still open runs to the end, as it does while it is typed. */
const TOKEN = /(?:\\[ !^$']|"(?:\\.|[^"])*"?|\S)+/g;
const OPERATORS = /^(!?)(['^]?)(.*?)((?<!\\)\$)?$/s;
const ESCAPE = /\\([ !^$'])/g;

function parseToken(typed: string): (Word | Pattern)[] {
  const [, not, mark, body, end] = OPERATORS.exec(typed) as RegExpExecArray;
  const isInQuotes = (body.replace(/\\./g, "").match(/"/g)?.length ?? 0) % 2 === 1;
  const atEnd = end !== undefined && !isInQuotes;
  const text = (end === undefined || atEnd ? body : body + end).replace(ESCAPE, "$1");
  if (not === "" && mark === "" && !atEnd) return text.split(/\s+/).filter(Boolean).map(toWord);
  return [{ ...toWord(text), isNegated: not !== "", atStart: mark === "^", atEnd, typed }];
}

/** The words of a query, of which those with an operator are patterns. */
export const parseWords = (query: string): Word[] => (query.match(TOKEN) ?? []).flatMap(parseToken);

/** What a row shows before its name: a list item's index, or a quote. */
const OPENING = /^(\[\d+\] +)?"?/;

/** Where the pattern's word stands in `name`, whether or not it is negated; -1 if nowhere. */
function placeIn(pattern: Pattern, name: string, folded = foldCase(name)): number {
  const text = pattern.exactCase ? name : folded;
  const first = text.indexOf(pattern.text);
  if (first < 0 || !(pattern.atStart || pattern.atEnd)) return first;
  const starts = [0, (OPENING.exec(text) as RegExpExecArray)[0].length];
  const ends = [text.length, text.length - (text.endsWith('"') ? 1 : 0)];
  const places = pattern.atStart ? starts : ends.map((end) => end - pattern.text.length);
  const fits = (at: number): boolean =>
    at >= 0 && text.startsWith(pattern.text, at) && (!pattern.atEnd || ends.includes(at + pattern.text.length));
  return places.find(fits) ?? -1;
}

/** Where `name` holds the pattern with its operators as letters; -1 if nowhere. */
const placeAsTyped = (pattern: Pattern, name: string, folded = foldCase(name)): number =>
  (pattern.exactCase ? name : folded).indexOf(pattern.typed);

/** Leaves room above for a name that holds the word as typed. */
const NOT_AS_TYPED = EXACT - 1;

/** On the scale of `scoreName`. */
export function scorePattern(pattern: Pattern, name: string, folded: string): number {
  if (placeAsTyped(pattern, name, folded) >= 0) return EXACT;
  if (pattern.text === "") return NOT_AS_TYPED;
  const isThere = placeIn(pattern, name, folded) >= 0;
  if (pattern.isNegated) return isThere ? 0 : NOT_AS_TYPED;
  return isThere ? Math.min(scoreName(pattern, name, folded), NOT_AS_TYPED) : 0;
}

/** The places in `name` to highlight. */
export function patternLetters(pattern: Pattern, name: string): number[] {
  const asTyped = placeAsTyped(pattern, name);
  const [start, { length }] = asTyped >= 0 ? [asTyped, pattern.typed] : [placeIn(pattern, name), pattern.text];
  return start < 0 ? [] : Array.from({ length }, (_, at) => start + at);
}
