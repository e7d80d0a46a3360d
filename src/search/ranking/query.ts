import { toWord, type Word } from "../../shared/matching/word.ts";

export interface Term extends Word {
  /** Counts where it matches, and rules nothing out where it doesn't. */
  readonly isOptional: boolean;
  /** Several words describe a thing more than they spell its name, and `font package` then means `fonts.packages`. */
  readonly plural: Word | undefined;
}

const FILLERS = new Set("a an and for from in of on or the to with".split(" "));
/** People paste paths such as `pkgs.hello` from code where the root has a name. */
const ROOT_NAME = /^\s*(pkgs|config|options)\./;
const NAMELESS_STEP = /^(\[\d+\]|<\w+>|\*)$/;
const NOUN = /[a-z]{2}[a-rt-z]$/i;
const MOST_TERMS = 12;

/** Spaces and dots both part words. The last term is never optional. */
export function parseQuery(query: string): Term[] {
  const parts = query.split(/[\s."]+/).filter((part) => part !== "" && !NAMELESS_STEP.test(part));
  // A query of nothing but punctuation still means itself.
  const texts = parts.length > 0 ? parts.slice(0, MOST_TERMS) : query.split(/\s+/).filter(Boolean).slice(0, 1);
  return texts.map((text, at) => {
    const isFiller = (at === 0 && ROOT_NAME.test(query)) || (texts.length > 2 && FILLERS.has(text));
    const plural = texts.length > 1 && NOUN.test(text) ? toWord(`${text}s`) : undefined;
    return { ...toWord(text), isOptional: isFiller && at < texts.length - 1, plural };
  });
}
