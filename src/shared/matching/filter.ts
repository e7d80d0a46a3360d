import { Names } from "./names.ts";
import { EXACT, scoreName } from "./score.ts";
import { findTypos, typoLetters } from "./typos.ts";
import { foldCase, toWord, type Word } from "./word.ts";

/** With this many real matches, nobody reads on to the misspelt ones. */
const PLENTY = 200;

const toWords = (query: string): Word[] => query.split(/\s+/).filter(Boolean).map(toWord);

/** Ranks one level of names. Make one for each set, and ask it on every key. */
export class NameFilter {
  private readonly names: Names;

  constructor(names: readonly string[]) {
    this.names = new Names(names);
  }

  /**
   * The indices of the matching names, best first: those that hold the letters of each word in order, then typos.
   * Equal matches keep their order, and so a blank query gives every name.
   */
  rank(query: string): number[] {
    const words = toWords(query);
    const byScore: number[][] = Array.from({ length: EXACT + 1 }, () => []);
    for (let index = 0; index < this.names.texts.length; index++) {
      let worst = EXACT;
      for (let i = 0; i < words.length && worst > 0; i++) worst = Math.min(worst, this.names.score(words[i], index));
      if (worst > 0) byScore[Math.round(worst)].push(index);
    }
    const hits = ([] as number[]).concat(...byScore.reverse());
    if (words.length !== 1 || hits.length >= PLENTY) return hits;
    const typos = findTypos(words[0], this.names).map(({ index }) => index);
    return hits.concat(typos.filter((index) => !hits.includes(index)));
  }
}

/** The places in `name` to highlight, ascending, where `name` is one of the hits for `query`. */
export function matchedLetters(query: string, name: string): number[] {
  const letters: number[] = [];
  for (const word of toWords(query)) {
    if (scoreName(word, name, foldCase(name), letters) === 0) letters.push(...typoLetters(word, name));
  }
  return [...new Set(letters)].sort((a, b) => a - b);
}
