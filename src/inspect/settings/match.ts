// Matches a query against one of my settings. They are few, and a word may name any step: `openssh` finds them all.
import { scorePattern } from "../../shared/matching/operators.ts";
import { scoreProse, stemOf } from "../../shared/matching/prose.ts";
import { EXACT, LIKELY, scoreName } from "../../shared/matching/score.ts";
import { scoreTypo } from "../../shared/matching/typos.ts";
import { foldCase } from "../../shared/matching/word.ts";
import { meets, type Query, type Term } from "../../shared/search/query.ts";

function scoreTerm(term: Term, names: readonly string[], text: string): number {
  const { pattern, exactCase } = term;
  const inNames = names.map((name) => {
    const folded = foldCase(name);
    if (pattern) return scorePattern(pattern, name, folded);
    const score = scoreName(term, name, folded) || (term.text.length > 3 ? scoreTypo(foldCase(term.text), folded) : 0);
    return score >= LIKELY ? score : 0;
  });
  return Math.max(...inNames, scoreProse(term, pattern ? term.text : stemOf(term), exactCase ? text : foldCase(text)));
}

/** Zero for no match. `text` is what is printed after the path. */
export function scoreSetting({ terms, patterns }: Query, names: readonly string[], text: string): number {
  if (!patterns.every((pattern) => meets(pattern, [names.join(".")], text))) return 0;
  const scores = terms.filter(({ isOptional }) => !isOptional).map((term) => scoreTerm(term, names, text));
  return Math.min(EXACT, ...scores);
}
