// How well one word matches one name, from 1 to `EXACT`. The kind of match sets the score, and length breaks ties.
import { align } from "./align.ts";
import { isSeparator, isWordEdge, type Word } from "./word.ts";

export const EXACT = 1000;
const EXACT_BUT_CASE = 994;
/** The program that everybody calls `ssh`, `vpn` or `ldap` is named with "open" in front. */
const EXACT_BUT_OPEN = 940;
export const EXACT_BUT_SEPARATORS = 930;
const EXACT_BUT_VERSION = 870;
const FIRST_WORDS = 830;
const PREFIX = 800;
const WHOLE_WORDS = 760;
const WORD_START = 720;
const ABBREVIATION = 690;
/** No word start scores less. */
export const STRONG = 660;
/** Above this are plausible abbreviations and single typos, and below it scattered letters. */
export const LIKELY = 590;
const WORD_END = 685;
const INSIDE_WORD = 620;
const SHORT_PIECE = 500;

const OPEN = "open";

const lengthCost = (word: Word, name: string): number => Math.min(name.length - word.text.length, 40) * 1.5;

/**
 * Zero unless the letters of `word` come in `name` in order. `folded` is `name` in lower case.
 * The matched places are appended to `letters`, if given.
 */
export function scoreName(word: Word, name: string, folded: string, letters?: number[]): number {
  const text = word.exactCase ? name : folded;
  const { length } = word.text;
  const first = text.indexOf(word.text);
  for (let at = first; at >= 0; at = text.indexOf(word.text, at + 1)) {
    if (!isWordEdge(name, at)) continue;
    for (let i = 0; letters && i < length; i++) letters.push(at + i);
    if (length === name.length) return name === word.text ? EXACT : EXACT_BUT_CASE;
    const isWhole = isWordEdge(name, at + length);
    if (at === 0 && isWhole && isVersion(name, length)) return EXACT_BUT_VERSION - lengthCost(word, name);
    if (at === 0) return (isWhole ? FIRST_WORDS : PREFIX) - lengthCost(word, name);
    return (isWhole ? WHOLE_WORDS : WORD_START) - lengthCost(word, name);
  }
  const isOpen = first === OPEN.length && length > 2 && name.length === first + length && folded.startsWith(OPEN);
  const inside = isOpen ? EXACT_BUT_OPEN : insideScore(length, name, first) - lengthCost(word, name);
  // Nearly every name holds a given letter, and one letter needs no aligning.
  const aligned = length === 1 ? 0 : scoreAligned(word, name, text);
  if (first >= 0 && inside > aligned) {
    for (let i = 0; letters && i < length; i++) letters.push(first + i);
    return inside;
  }
  if (letters && aligned > 0) align(word.text, text, name, letters);
  return aligned;
}

/** Many names run their words together, as `openssh` does, so a long enough piece counts without a word's edge. */
function insideScore(length: number, name: string, at: number): number {
  if (length < 3) return SHORT_PIECE;
  return isWordEdge(name, at + length) ? WORD_END : INSIDE_WORD;
}

function scoreAligned(word: Word, name: string, text: string): number {
  const cost = align(word.text, text, name);
  if (cost < 0) return 0;
  if (differsBySeparators(word.text, text)) return EXACT_BUT_SEPARATORS;
  return Math.max(ABBREVIATION - cost - lengthCost(word, name), 1);
}

function isVersion(name: string, from: number): boolean {
  for (let at = from; at < name.length; at++) if (!"0123456789_".includes(name[at])) return false;
  return true;
}

function differsBySeparators(word: string, text: string): boolean {
  let matched = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === word.charCodeAt(matched)) matched++;
    else if (!isSeparator(code)) return false;
  }
  return matched === word.length;
}
