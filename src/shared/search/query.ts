import { isPattern, type Pattern, parseWords } from "../matching/operators.ts";
import { scoreProse } from "../matching/prose.ts";
import { foldCase, toWord, type Word } from "../matching/word.ts";

export interface Term extends Word {
  /** Counts where it matches, and rules nothing out where it doesn't. */
  readonly isOptional: boolean;
  /** Several words describe a thing more than they spell its name, and `font package` then means `fonts.packages`. */
  readonly plural: Word | undefined;
  /** For a word with an operator: what a name must hold to match it. */
  readonly pattern?: Pattern;
}

export interface Query {
  /** What hits are ranked by. */
  readonly terms: readonly Term[];
  /** What every hit must meet. */
  readonly patterns: readonly Pattern[];
}

const FILLERS = new Set("a an and for from in of on or the to with".split(" "));
/** People paste paths such as `pkgs.hello` from code where the root has a name. */
const ROOT_NAME = /^\s*(pkgs|config|options)\./;
const NAMELESS_STEP = /^(\[\d+\]|<\w+>|\*)$/;
const NOUN = /[a-z]{2}[a-rt-z]$/i;
const MOST_TERMS = 12;

/** One name can bear out the anchors of a word, but not those of a path. */
function partsOf(word: Word): Word[] {
  const texts = word.text.split(/[\s."]+/).filter((part) => part !== "" && !NAMELESS_STEP.test(part));
  if (!isPattern(word)) return texts.map(toWord);
  if (word.isNegated) return [];
  const anchors = texts.length > 1 ? { atStart: false, atEnd: false } : {};
  return texts.map((text) => ({ ...word, ...toWord(text), ...anchors }));
}

/** Spaces and dots both part words. The last term is never optional. */
export function parseQuery(query: string): Query {
  const words = parseWords(query);
  const patterns = words
    .filter(isPattern)
    .map((pattern) => ({ ...pattern, text: pattern.text.replaceAll('"', "") }))
    .filter(({ text }) => text !== "");
  let parts = words.flatMap(partsOf).slice(0, MOST_TERMS);
  // A query of nothing but punctuation still means itself.
  if (parts.length + patterns.length === 0) parts = query.split(/\s+/).filter(Boolean).slice(0, 1).map(toWord);
  const terms = parts.map((part, at): Term => {
    if (isPattern(part)) return { ...part, isOptional: false, plural: undefined, pattern: part };
    const isFiller = (at === 0 && ROOT_NAME.test(query)) || (parts.length > 2 && FILLERS.has(part.text));
    const plural = parts.length > 1 && NOUN.test(part.text) ? toWord(`${part.text}s`) : undefined;
    return { ...part, isOptional: isFiller && at < parts.length - 1, plural };
  });
  return { terms, patterns };
}

/**
 * Whether a hit meets a pattern. `paths` are its path, with dots and without quotes, and its other names. `^` is the
 * start of any name on a path and `$` the end of the last. Only a word with no anchor is looked for in the summary.
 */
export function meets(pattern: Pattern, paths: readonly string[], summary: string): boolean {
  const { text, typed, atStart, atEnd, exactCase, isNegated } = pattern;
  const cased = (each: string): string => (exactCase ? each : foldCase(each));
  const texts = paths.map((path) => `.${cased(path)}`);
  if (texts.some((path) => path.includes(typed))) return true;
  const wanted = atStart ? `.${text}` : text;
  const isThere =
    texts.some((path) => (atEnd ? path.endsWith(wanted) : path.includes(wanted))) ||
    (!atStart && !atEnd && scoreProse(pattern, text, cased(summary)) > 0);
  return isThere !== isNegated;
}
