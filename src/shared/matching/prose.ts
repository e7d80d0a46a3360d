// How well a word matches a description. Unlike a name, prose only matches where one of its words starts.
import { isSeparator, type Word } from "./word.ts";

/** On the scale of `scoreName`: below any likely abbreviation or typo, above scattered letters. */
const WHOLE_WORD = 480;
const SAME_STEM = 465;
const WORD_START = 420;

/** `word` without an English ending, so that "downloads" and "downloading" find "downloader". */
export function stemOf(word: Word): string {
  return word.text.replace(/(?<=\p{L}{4})(ing|ers?|e?s|ed|e)$/u, "");
}

const endsWord = (text: string, at: number): boolean => at < 0 || at >= text.length || isSeparator(text.charCodeAt(at));

/** Zero for no match. `text` is in lower case unless the word has a capital. Appends the matched places to `letters`. */
export function scoreProse(word: Word, stem: string, text: string, letters?: number[]): number {
  let best = 0;
  let bestAt = 0;
  for (let at = text.indexOf(stem); at >= 0 && best < WHOLE_WORD; at = text.indexOf(stem, at + 1)) {
    const score = endsWord(text, at - 1) ? scoreAt(word, stem, text, at) : 0;
    if (score <= best) continue;
    best = score;
    bestAt = at;
  }
  if (best === 0) return 0;
  const { length } = text.startsWith(word.text, bestAt) ? word.text : stem;
  for (let i = 0; letters && i < length; i++) letters.push(bestAt + i);
  // A short description is mostly about the word, and a long one only mentions it.
  return best - Math.min(text.length, 240) / 5 - Math.min(bestAt, 100) / 10;
}

function scoreAt(word: Word, stem: string, text: string, at: number): number {
  const isTyped = text.startsWith(word.text, at);
  if (isTyped && endsWord(text, at + word.text.length)) return WHOLE_WORD;
  const end = at + stem.length;
  if (stem.length >= 4 && /^(ing|ers?|e?s|ed|e|)(?![a-z])/.test(text.slice(end, end + 4))) return SAME_STEM;
  return isTyped ? WORD_START : 0;
}
