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
const BLOCK = 128;
/** Further blocks are kept as one string each: collecting a million small ones stops the thread for too long. */
const MOST_UNPACKED = 50_000;

/** Copying a million hits after every slice would take longer than the slice. */
const MOST_SO_FAR = 50_000;

function bestFirst(byScore: readonly number[][], most = Infinity): number[] {
  let room = most;
  const taken = byScore.toReversed().map((hits) => {
    const some = hits.length <= room ? hits : hits.slice(0, room);
    room -= some.length;
    return some;
  });
  return ([] as number[]).concat(...taken);
}

function worstScore(words: readonly Word[], names: Names, index: number): number {
  let worst = EXACT;
  for (let i = 0; i < words.length && worst > 0; i++) {
    const word = words[i];
    const score = isPattern(word)
      ? scorePattern(word, names.texts[index], names.folded[index])
      : names.score(word, index);
    worst = Math.min(worst, score);
  }
  return worst;
}

/**
 * Ranks one level of names: those that hold the letters of each word in order, then typos. Equal matches keep their
 * order, and so a blank query gives every name. Making one costs nothing; keep it for the set, and ask it on every key.
 */
export class NameFilter {
  private readonly blocks: (Names | string)[] = [];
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
    run.filtered = step.done
      ? { hits: step.value, isDone: true }
      : { hits: bestFirst(run.byScore, MOST_SO_FAR), isDone: false };
    return run.filtered;
  }

  private *steps(words: readonly Word[], byScore: number[][]): Generator<undefined, number[]> {
    const loose = words.filter((word) => !isPattern(word));
    const finder = loose.length === 1 ? new TypoFinder(loose[0]) : undefined;
    let count = 0;
    for (let start = 0; start < this.source.length; start += BLOCK) {
      if (start > 0) yield;
      const names = this.blockAt(start);
      for (let index = 0; index < names.texts.length; index++) {
        const score = worstScore(words, names, index);
        if (score === 0) continue;
        byScore[Math.round(score)].push(start + index);
        count++;
      }
      if (count < PLENTY) finder?.consider(names, start);
    }
    const hits = bestFirst(byScore);
    if (!finder || count >= PLENTY) return hits;
    const patterns = words.filter(isPattern);
    const fits = (index: number): boolean =>
      worstScore(patterns, this.blockAt(index - (index % BLOCK)), index % BLOCK) > 0;
    return hits.concat(finder.typos().flatMap(({ index }) => (fits(index) && !hits.includes(index) ? index : [])));
  }

  private blockAt(start: number): Names {
    const known = this.blocks[start / BLOCK];
    if (known !== undefined) return typeof known === "string" ? new Names(known.split("\0")) : known;
    const length = Math.min(BLOCK, this.source.length - start);
    const names = new Names(Array.from({ length }, (_, at) => this.source.at(start + at) ?? ""));
    this.blocks.push(start < MOST_UNPACKED ? names : names.texts.join("\0"));
    return names;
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
