import { scorePattern } from "../../shared/matching/operators.ts";
import { scoreProse, stemOf } from "../../shared/matching/prose.ts";
import { LIKELY, STRONG } from "../../shared/matching/score.ts";
import { findTypos } from "../../shared/matching/typos.ts";
import { letterSet } from "../../shared/matching/word.ts";
import type { Term } from "../../shared/search/query.ts";
import type { Entries } from "../index/entries.ts";
import { holdsHosts } from "../index/findings.ts";

/** One word's score against every text of the index; zero where it does not match. */
export interface Matches {
  readonly names: Float32Array;
  /** For each folder: the best score among its own name and those of the folders above it. */
  readonly folders: Float32Array;
  readonly descriptions: Float32Array;
  readonly hasPlural: boolean;
}

/** A word that starts this many words of names is spelt well enough. */
const PLENTY = 100;
const PLURAL_COST = 5;

/** `shorter` are the matches of a start of the word, if known: only names that hold that can hold the word. */
export function matchWord(entries: Entries, word: Term, withDescriptions: boolean, shorter?: Matches): Matches {
  const names = matchNames(entries, word, shorter);
  const folders = new Float32Array(entries.folders.length);
  for (const { id, parent, entry, path } of entries.folders) {
    const score = parent ? names[entries.columns.name[entry]] : 0;
    // Every option lies below `config`, so in `nginx config` that is hardly what is meant.
    const isScaffold = score >= LIKELY && (parent?.terrain === "system" || holdsHosts(path));
    folders[id] = Math.max(folders[parent?.id ?? 0], isScaffold ? LIKELY - 1 : score);
  }
  const descriptions = new Float32Array(entries.descriptions.texts.length);
  if (withDescriptions && !word.pattern?.atStart && !word.pattern?.atEnd)
    matchDescriptions(entries, word, descriptions);
  return { names, folders, descriptions, hasPlural: word.plural !== undefined };
}

function matchNames({ names }: Entries, word: Term, shorter: Matches | undefined): Float32Array {
  const { pattern } = word;
  if (pattern) return Float32Array.from(names.texts, (name, id) => scorePattern(pattern, name, names.folded[id]));
  const scores = new Float32Array(names.texts.length);
  let strong = 0;
  for (let id = 0; id < scores.length; id++) {
    if (shorter && shorter.names[id] === 0) continue;
    const score = names.score(word, id);
    if (score > STRONG) strong++;
    const asPlural = score > STRONG && word.plural ? names.score(word.plural, id) - PLURAL_COST : 0;
    scores[id] = Math.max(score, asPlural);
  }
  if (strong >= PLENTY) return scores;
  for (const { index, score } of findTypos(word, names)) scores[index] = Math.max(scores[index], score);
  return scores;
}

function matchDescriptions({ descriptions }: Entries, word: Term, scores: Float32Array): void {
  const stem = word.pattern ? word.text : stemOf(word);
  const needed = letterSet(stem.toLowerCase());
  const texts = word.exactCase ? descriptions.texts : descriptions.folded;
  for (let id = 0; id < scores.length; id++) {
    if ((descriptions.letters[id] & needed) === needed) scores[id] = scoreProse(word, stem, texts[id]);
  }
}
