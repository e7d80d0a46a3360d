// Turns a ranked entry into what is shown: its selector, its path and its summary, with the matched letters.

import { patternLetters } from "../../shared/matching/operators.ts";
import { scoreProse, stemOf } from "../../shared/matching/prose.ts";
import { STRONG, scoreName } from "../../shared/matching/score.ts";
import { scoreTypo, typoLetters } from "../../shared/matching/typos.ts";
import { foldCase } from "../../shared/matching/word.ts";
import type { Term } from "../../shared/search/query.ts";
import type { Highlighted, Hit } from "../../shared/search/types.ts";
import { stepLabel } from "../../shared/selectors/format.ts";
import { attrStep, ROOT, type Selector, type Step, selectorKey } from "../../shared/selectors/selector.ts";
import { escapeText } from "../../shared/text/escape.ts";
import { type Entries, type Folder, keyOf, NO_TEXT } from "../index/entries.ts";
import { below, type Key, stepsOf, Trait } from "../index/findings.ts";
import type { Ranked } from "./alike.ts";

const SUB_OPTIONS: readonly Step[] = [
  attrStep("type"),
  attrStep("getSubOptions"),
  { kind: "apply", argument: { text: "[ ]", bindings: [] } },
];

/** The folders from the root down to the entry, each with the key that leads on. */
export function trailOf(folder: Folder, entry: number): [Folder, Key][] {
  const last: [Folder, Key] = [folder, keyOf(folder, entry)];
  return folder.parent ? [...trailOf(folder.parent, folder.entry), last] : [last];
}

export function toHit(entries: Entries, ranked: Ranked, words: readonly Term[]): Hit {
  const trail = trailOf(ranked.folder, ranked.entry);
  const parts = trail.flatMap(([{ placeholders = [] }, key]) => [
    ...placeholders,
    ...stepsOf([key]).map((step) => escapeText(stepLabel(step))),
  ]);
  const summary = summaryOf(entries, ranked.entry);
  const inLabel: number[] = [];
  const inSummary: number[] = [];
  for (const word of words) {
    const inPath = matchPath(word, parts);
    const letters: number[] = [];
    const inProse = scoreProse(word, stemOf(word), word.exactCase ? summary : foldCase(summary), letters);
    if (inProse > 0 && inPath.score < STRONG) inSummary.push(...letters);
    if (inPath.score > inProse) inLabel.push(...inPath.letters);
  }
  return {
    selector: selectorOf(trail),
    kind: entries.kindOf(ranked.entry),
    label: highlighted(parts.join("."), inLabel),
    summary: highlighted(summary, inSummary),
    isMine: entries.has(ranked.entry, Trait.Mine),
    alsoOn: ranked.alsoOn,
  };
}

const highlighted = (text: string, letters: readonly number[]): Highlighted => ({
  text,
  letters: [...new Set(letters)].sort((a, b) => a - b),
});

/** What I set stands in place of an option's type. */
export function summaryOf(entries: Entries, entry: number): string {
  const setting = entries.descriptions.texts[entries.columns.setting[entry]];
  const program = entries.columns.program[entry];
  const title =
    entries.titles[entries.columns.title[entry]] + (program === NO_TEXT ? "" : ` (${entries.names.texts[program]})`);
  return [setting || title, entries.descriptions.texts[entries.columns.description[entry]]].filter(Boolean).join(": ");
}

/** The part that `word` matches best, and of equals the last. */
function matchPath(word: Term, parts: readonly string[]): { score: number; letters: number[] } {
  let best = { score: 0, letters: [] as number[] };
  let offset = 0;
  for (const part of parts) {
    const letters: number[] = [];
    const direct = scoreName(word, part, foldCase(part), letters);
    const score = direct > 0 ? direct : scoreTypo(foldCase(word.text), foldCase(part));
    const loosely = direct > 0 ? letters : typoLetters(word, part);
    const found = word.pattern ? patternLetters(word.pattern, part) : loosely;
    if (score > 0 && found.length > 0 && score >= best.score) best = { score, letters: found.map((at) => at + offset) };
    offset += part.length + 1;
  }
  return best;
}

/**
 * An option is shown at its value under `config`. One behind a placeholder has no single value, so it is shown at
 * its declaration, or failing that at the option that holds the submodule.
 */
function selectorOf(trail: readonly [Folder, Key][]): Selector {
  const keys = trail.map(([, key]) => key);
  const [root] = trail[0];
  const { base = ROOT } = root;
  const isInDeclarations = root.declaredAt !== undefined && selectorKey(root.declaredAt) === selectorKey(base);
  const firstPlaceholder = trail.findIndex(([folder]) => folder.placeholders?.length);
  if (firstPlaceholder < 0 && !isInDeclarations) return below(base, keys);
  const start = trail.findLastIndex(([folder]) => folder.declaredAt !== undefined);
  if (start < 0 && (root.terrain === "options" || root.terrain === "instances")) {
    return below(base, keys.slice(0, firstPlaceholder));
  }
  const steps = trail.slice(Math.max(start, 0)).flatMap(([folder, key]) => {
    if (folder.terrain === "system") return attrStep("options");
    if (folder.terrain === "instances") return [];
    return [...(folder.placeholders && !folder.declaredAt ? SUB_OPTIONS : []), ...stepsOf([key])];
  });
  const from = trail[start]?.[0].declaredAt ?? base;
  return { ...from, steps: [...from.steps, ...steps] };
}
