// Places the letters of a word in a name, in order, the way a person abbreviating that name would have meant them.
// Running on is free, jumping to the start of a word or over vowels is cheap, and any other jump is dear.
import { isSeparator, isWordEdge } from "./word.ts";

const START_AT_LATER_WORD = 70;
const START_INSIDE_WORD = 160;
const JUMP_TO_WORD = 10;
const SKIP_WORD = 25;
const SKIP_VOWELS = 15;
const SKIP_LETTERS = 45;
const JUMP_INSIDE_OTHER_WORD = 120;
const STOP_EARLY = 15;

/** The search for the best placing is quadratic, so longer names get the first placing that fits. */
const LONGEST_ALIGNED = 96;
const UNALIGNED_COST = 400;

// Scratch tables: for each letter of the word, the places it can take, with the cheapest way to each.
const places = new Int32Array(LONGEST_ALIGNED * LONGEST_ALIGNED);
const costs = new Int32Array(places.length);
const previous = new Int32Array(places.length);
// And for each place in the name, what `survey` found.
const isEdge = new Uint8Array(LONGEST_ALIGNED);
const wordsBefore = new Uint8Array(LONGEST_ALIGNED + 1);
const consonantsBefore = new Uint8Array(LONGEST_ALIGNED + 1);

/**
 * The cost of the best placing of `word` in `text`, which is `name` or its lower case; -1 if there is none.
 * The places are appended to `letters`, if given.
 */
export function align(word: string, text: string, name: string, letters?: number[]): number {
  if (!isSubsequence(word, text)) return -1;
  // Any two letters are in a great many names, and they abbreviate only those that start with the first.
  if (text.length > LONGEST_ALIGNED || (word.length === 2 && text[0] !== word[0])) {
    for (let i = 0, at = -1; letters && i < word.length; i++) {
      at = text.indexOf(word[i], at + 1);
      letters.push(at);
    }
    return UNALIGNED_COST;
  }
  survey(name);
  let rowStart = 0;
  let rowEnd = 0;
  for (let i = 0; i < word.length; i++) {
    const code = word.charCodeAt(i);
    let end = rowEnd;
    for (let at = i === 0 ? 0 : places[rowStart] + 1; at < text.length; at++) {
      if (text.charCodeAt(at) !== code) continue;
      places[end] = at;
      costs[end] = i === 0 ? startCost(at) : 1 << 30;
      for (let from = rowStart; from < rowEnd && places[from] < at; from++) {
        const cost = costs[from] + jumpCost(places[from], at);
        if (cost >= costs[end]) continue;
        costs[end] = cost;
        previous[end] = from;
      }
      end++;
    }
    rowStart = rowEnd;
    rowEnd = end;
  }
  let best = rowStart;
  for (let cell = rowStart; cell < rowEnd; cell++) {
    costs[cell] += endCost(places[cell], name.length);
    if (costs[cell] < costs[best]) best = cell;
  }
  letters?.push(...traceBack(best, word.length));
  return costs[best];
}

function isSubsequence(word: string, text: string): boolean {
  let matched = 0;
  for (let at = 0; at < text.length && matched < word.length; at++) {
    if (text.charCodeAt(at) === word.charCodeAt(matched)) matched++;
  }
  return matched === word.length;
}

function survey(name: string): void {
  for (let at = 0; at < name.length; at++) {
    const code = name.charCodeAt(at);
    const isVowel = code === 97 || code === 101 || code === 105 || code === 111 || code === 117;
    isEdge[at] = isWordEdge(name, at) ? 1 : 0;
    wordsBefore[at + 1] = wordsBefore[at] + (isSeparator(code) ? 0 : isEdge[at]);
    consonantsBefore[at + 1] = consonantsBefore[at] + (isVowel ? 0 : 1);
  }
}

function startCost(at: number): number {
  if (at === 0) return 0;
  return isEdge[at] ? START_AT_LATER_WORD : START_INSIDE_WORD;
}

function jumpCost(from: number, to: number): number {
  if (to === from + 1) return 0;
  const words = wordsBefore[to] - wordsBefore[from + 1];
  if (isEdge[to]) return JUMP_TO_WORD + words * SKIP_WORD;
  if (words > 0) return JUMP_INSIDE_OTHER_WORD;
  return consonantsBefore[to] === consonantsBefore[from + 1] ? SKIP_VOWELS : SKIP_LETTERS;
}

/** An abbreviation tends to run to the end of its name. */
function endCost(at: number, length: number): number {
  const words = wordsBefore[length] - wordsBefore[at + 1];
  const isFinished = words === 0 && (isEdge[at] || consonantsBefore[length] === consonantsBefore[at + 1]);
  return isFinished ? 0 : STOP_EARLY;
}

function traceBack(last: number, count: number): number[] {
  const letters: number[] = [];
  for (let cell = last; letters.length < count; cell = previous[cell]) letters.push(places[cell]);
  return letters.reverse();
}
