import { Names } from "./names.ts";
import { isPattern, parseWords, patternLetters, scorePattern } from "./operators.ts";
import { EXACT, scoreName } from "./score.ts";
import { TypoFinder, typoLetters } from "./typos.ts";
import { foldCase, type Word } from "./word.ts";

/** An array, or a count and a function. Each name is asked for once, in order, when its turn comes. */
interface NameSource {
  readonly length: number;
  at(index: number): string | undefined;
}

export interface Filtered {
  /** Indices of names, best first. */
  readonly hits: readonly number[];
  /** Until then, the hits are the best of the names seen so far. */
  readonly isDone: boolean;
}

interface Run {
  readonly query: string;
  readonly byScore: number[][];
  readonly steps: Iterator<undefined, number[]>;
  filtered?: Filtered;
}

/** With this many real matches, nobody reads on to the misspelt ones. */
const PLENTY = 200;
/** How many names are ranked between two readings of the clock. */
const STEP = 128;

const bestFirst = (byScore: readonly number[][]): number[] => ([] as number[]).concat(...byScore.toReversed());

/**
 * Ranks one level of names: those that hold the letters of each word in order, then typos. Equal matches keep their
 * order, and so a blank query gives every name. Making one costs nothing; keep it for the set, and ask it on every key.
 */
export class NameFilter {
  private readonly names = new Names([]);
  private run: Run | undefined;

  constructor(private readonly source: NameSource) {}

  /** The indices of all the matching names, best first, however long that takes. */
  rank(query: string): readonly number[] {
    return this.advance(query, Infinity).hits;
  }

  /** Works for about `ms`, going on from the last call if that had the same query. Once done, it costs nothing. */
  advance(query: string, ms: number): Filtered {
    if (this.run?.query !== query) {
      const byScore: number[][] = Array.from({ length: EXACT + 1 }, () => []);
      this.run = { query, byScore, steps: this.steps(parseWords(query), byScore) };
    }
    const { run } = this;
    if (run.filtered?.isDone) return run.filtered;
    const deadline = performance.now() + ms;
    let step = run.steps.next();
    while (!step.done && performance.now() < deadline) step = run.steps.next();
    run.filtered = step.done ? { hits: step.value, isDone: true } : { hits: bestFirst(run.byScore), isDone: false };
    return run.filtered;
  }

  private *steps(words: readonly Word[], byScore: number[][]): Generator<undefined, number[]> {
    const { names, source } = this;
    const scorers = words.map((word) =>
      isPattern(word)
        ? (index: number) => scorePattern(word, names.texts[index], names.folded[index])
        : (index: number) => names.score(word, index),
    );
    const loose = words.filter((word) => !isPattern(word));
    const finder = loose.length === 1 ? new TypoFinder(loose[0], names) : undefined;
    let count = 0;
    for (let start = 0; start < source.length; start += STEP) {
      if (start > 0) yield;
      const end = Math.min(start + STEP, source.length);
      count += this.sort(start, end, scorers, byScore);
      if (count < PLENTY) finder?.consider(start, end);
    }
    const hits = bestFirst(byScore);
    if (!finder || count >= PLENTY) return hits;
    const fits = (index: number): boolean => scorers.every((score, at) => words[at] === loose[0] || score(index) > 0);
    return hits.concat(finder.typos().flatMap(({ index }) => (fits(index) && !hits.includes(index) ? index : [])));
  }

  /** Files the names from `start` up to `end` under their scores, and gives how many matched. */
  private sort(
    start: number,
    end: number,
    scorers: readonly ((index: number) => number)[],
    byScore: number[][],
  ): number {
    let count = 0;
    for (let index = start; index < end; index++) {
      if (index === this.names.texts.length) this.names.add(this.source.at(index) ?? "");
      let worst = EXACT;
      for (let i = 0; i < scorers.length && worst > 0; i++) worst = Math.min(worst, scorers[i](index));
      if (worst === 0) continue;
      byScore[Math.round(worst)].push(index);
      count++;
    }
    return count;
  }
}

/** The places in `name` to highlight, ascending, where `name` is one of the hits for `query`. */
export function matchedLetters(query: string, name: string): number[] {
  const letters: number[] = [];
  for (const word of parseWords(query)) {
    if (isPattern(word)) letters.push(...patternLetters(word, name));
    else if (scoreName(word, name, foldCase(name), letters) === 0) letters.push(...typoLetters(word, name));
  }
  return [...new Set(letters)].sort((a, b) => a - b);
}
