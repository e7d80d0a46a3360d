// Turns a ranked entry into what is shown: its selector, its path and its summary, with the matched letters.

import { scoreProse, stemOf } from "../../shared/matching/prose.ts";
import { STRONG, scoreName } from "../../shared/matching/score.ts";
import { scoreTypo, typoLetters } from "../../shared/matching/typos.ts";
import { foldCase, type Word } from "../../shared/matching/word.ts";
import type { Highlighted, Hit } from "../../shared/search/types.ts";
import { stepLabel } from "../../shared/selectors/format.ts";
import { attrStep, indexStep, ROOT, type Selector, type Step, selectorKey } from "../../shared/selectors/selector.ts";
import { escapeText } from "../../shared/text/escape.ts";
import { type Entries, type Folder, NO_TEXT } from "../index/entries.ts";
import type { Key } from "../index/findings.ts";
import type { Ranked } from "./ranker.ts";

const SUB_OPTIONS: readonly Step[] = [
  attrStep("type"),
  attrStep("getSubOptions"),
  { kind: "apply", argument: { text: "[ ]", bindings: [] } },
];

const toStep = (key: Key): Step => (typeof key === "number" ? indexStep(key) : attrStep(key));

/** The folders from the root down to the entry, each with the key that leads on. */
function trailOf({ folder, entry }: Ranked): [Folder, Key][] {
  const last: [Folder, Key] = [folder, folder.keys[entry - folder.first]];
  return folder.parent ? [...trailOf({ folder: folder.parent, entry: folder.entry, score: 0 }), last] : [last];
}

export function toHit(entries: Entries, ranked: Ranked, words: readonly Word[]): Hit {
  const trail = trailOf(ranked);
  const parts = trail.flatMap(([folder, key]) => [...(folder.placeholders ?? []), escapeText(stepLabel(toStep(key)))]);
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
  };
}

const highlighted = (text: string, letters: readonly number[]): Highlighted => ({
  text,
  letters: [...new Set(letters)].sort((a, b) => a - b),
});

function summaryOf(entries: Entries, entry: number): string {
  const program = entries.columns.program[entry];
  const title =
    entries.titles[entries.columns.title[entry]] + (program === NO_TEXT ? "" : ` (${entries.names.texts[program]})`);
  return [title, entries.descriptions.texts[entries.columns.description[entry]]].filter(Boolean).join(": ");
}

/** The part that `word` matches best, and of equals the last. */
function matchPath(word: Word, parts: readonly string[]): { score: number; letters: number[] } {
  let best = { score: 0, letters: [] as number[] };
  let offset = 0;
  for (const part of parts) {
    const letters: number[] = [];
    const direct = scoreName(word, part, foldCase(part), letters);
    const score = direct > 0 ? direct : scoreTypo(foldCase(word.text), foldCase(part));
    const found = direct > 0 ? letters : typoLetters(word, part);
    if (score > 0 && score >= best.score) best = { score, letters: found.map((at) => at + offset) };
    offset += part.length + 1;
  }
  return best;
}

/**
 * An option is shown at its value under `config`. One behind a placeholder has no single value, so it is shown at
 * its declaration, or failing that at the option that holds the submodule.
 */
function selectorOf(trail: readonly [Folder, Key][]): Selector {
  const below = (start: Selector, steps: readonly Step[]): Selector => ({
    ...start,
    steps: [...start.steps, ...steps],
  });
  const plain = trail.map(([, key]) => toStep(key));
  const { base = ROOT, declaredAt } = trail[0][0];
  const isInDeclarations = declaredAt !== undefined && selectorKey(declaredAt) === selectorKey(base);
  const firstPlaceholder = trail.findIndex(([folder]) => folder.placeholders?.length);
  if (firstPlaceholder < 0 && !isInDeclarations) return below(base, plain);
  if (trail[0][0].terrain === "options" && !declaredAt) return below(base, plain.slice(0, firstPlaceholder));
  const steps = trail.flatMap(([folder], at) => {
    if (folder.terrain === "system") return attrStep("options");
    return folder.placeholders ? [...SUB_OPTIONS, plain[at]] : plain[at];
  });
  return below(declaredAt ?? base, steps);
}
