// Names that a word misspells. Fuse is too slow for a whole set, so it only sees the names that share the most
// letter pairs with the word. It counts two swapped letters as two mistakes, so what it finds is scored here again.
import Fuse from "fuse.js";
import type { Names } from "./names.ts";
import { foldCase, type Word } from "./word.ts";

interface Typo {
  readonly index: number;
  /** On the scale of `scoreName`. */
  readonly score: number;
}

const SHORTEST_WORD = 4;
const LONGEST_WORD = 32;
const CANDIDATES = 150;
const FUSE_OPTIONS = { threshold: 0.5, ignoreLocation: true, ignoreFieldNorm: true, shouldSort: false };

const BEST_TYPO = 640;
const FURTHER_MISTAKE = 130;
const UNFINISHED = 110;

/** The names that `word` misspells, whole or at their start, best first. */
export function findTypos(word: Word, names: Names): Typo[] {
  const finder = new TypoFinder(word);
  finder.consider(names, 0);
  return finder.typos();
}

/** The places in `name` to highlight for a word that misspells it. */
export function typoLetters(word: Word, name: string): number[] {
  const typed = foldCase(word.text);
  const start = foldCase(name).slice(0, typed.length + allowedMistakes(typed));
  const isTypedNear = (at: number): boolean => typed.slice(Math.max(at - 2, 0), at + 3).includes(start[at]);
  return Array.from({ length: start.length }, (_, at) => at).filter(isTypedNear);
}

const allowedMistakes = (word: string): number => (word.length < 7 ? 1 : 2);

/** Zero unless `word` misspells `name` or its start. Both are in lower case. */
export function scoreTypo(word: string, name: string): number {
  const allowed = allowedMistakes(word);
  const distances = prefixDistances(word, name.slice(0, word.length + allowed));
  const score = (mistakes = Infinity): number =>
    mistakes > allowed ? 0 : BEST_TYPO - FURTHER_MISTAKE * Math.max(mistakes - 1, 0) - (word[0] === name[0] ? 0 : 30);
  const asStart = score(Math.min(...distances)) - UNFINISHED - Math.min(Math.abs(name.length - word.length), 40);
  return Math.max(score(distances[name.length]), asStart, 0);
}

/** The edit distance from `word` to each prefix of `name`, where swapping two neighbours is one edit. */
function prefixDistances(word: string, name: string): number[] {
  let older: number[] = [];
  let old = Array.from({ length: name.length + 1 }, (_, at) => at);
  for (let i = 1; i <= word.length; i++) {
    const row = [i];
    for (let j = 1; j <= name.length; j++) {
      row[j] = Math.min(old[j] + 1, row[j - 1] + 1, old[j - 1] + (word[i - 1] === name[j - 1] ? 0 : 1));
      const isSwap = i > 1 && j > 1 && word[i - 1] === name[j - 2] && word[i - 2] === name[j - 1];
      if (isSwap) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, old] = [old, row];
  }
  return old;
}

const pairKey = (text: string, at: number): number =>
  ((text.charCodeAt(at - 1) & 63) << 6) | (text.charCodeAt(at) & 63);

/** `findTypos` for those who cannot go through all the names at once. */
export class TypoFinder {
  private readonly folded: string;
  private readonly pairs = new Uint8Array(1 << 12);
  private readonly byLikeness: { index: number; name: string }[][] = [];

  constructor(private readonly word: Word) {
    const folded = foldCase(word.text);
    for (let at = 1; at < folded.length; at++) this.pairs[pairKey(folded[at] + folded[at - 1], 1)] = 2;
    for (let at = 0; at < folded.length; at++) this.pairs[pairKey(folded, at)] = 3;
    this.folded = folded;
  }

  /** Looks at some more names, of which the first has the index `start`. */
  consider(names: Names, start: number): void {
    const { word, folded, pairs, byLikeness } = this;
    if (folded.length < SHORTEST_WORD || folded.length > LONGEST_WORD) return;
    const allowed = allowedMistakes(folded);
    const capitals = word.exactCase ? [...word.text].filter((letter) => letter !== foldCase(letter)) : [];
    for (let index = 0; index < names.letters.length; index++) {
      let missing = word.letters & ~names.letters[index];
      for (let i = 0; i < allowed; i++) missing &= missing - 1;
      if (missing !== 0) continue;
      const name = names.folded[index];
      if (name.length < folded.length - allowed) continue;
      let likeness = Math.abs(name.length - folded.length) <= allowed ? 4 : 0;
      for (let at = Math.min(name.length - 1, folded.length); at >= 0; at--) likeness += pairs[pairKey(name, at)];
      if (likeness < folded.length || byLikeness[likeness]?.length >= CANDIDATES) continue;
      if (!capitals.every((letter) => names.texts[index].includes(letter))) continue;
      byLikeness[likeness] ??= [];
      byLikeness[likeness].push({ index: start + index, name });
    }
  }

  /** Among the names considered, best first. */
  typos(): Typo[] {
    const candidates = this.byLikeness.slice().reverse().flat().slice(0, CANDIDATES);
    const texts = candidates.map(({ name }) => name);
    return new Fuse(texts, FUSE_OPTIONS)
      .search(this.folded)
      .map(({ item, refIndex }) => ({ index: candidates[refIndex].index, score: scoreTypo(this.folded, item) }))
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score || a.index - b.index);
  }
}
