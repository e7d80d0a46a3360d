// Ranks the whole index for a query: each word is matched against each distinct text once, and then one pass over
// the entries only looks scores up. The best few are ranked again with what is too dear to do for all.
import type { Entries, Folder } from "../index/entries.ts";
import { EntryScorer } from "./entry-score.ts";
import { type Matches, matchWord } from "./matches.ts";
import { parseQuery, type Term } from "./query.ts";
import { folderCost, KIND_COST } from "./standing.ts";

export interface Ranked {
  readonly folder: Folder;
  readonly entry: number;
  score: number;
}

const SHORTLIST = 1000;
/** Each further hit with the same name, as in the many versions of one package set, sinks by this much. */
const REPEAT_COST = 45;
const MOST_REPEATS = 8;
const PHRASE_BONUS = 40;

const bestFirst = (a: Ranked, b: Ranked): number => b.score - a.score || a.entry - b.entry;

export class Ranker {
  private readonly folderCosts: number[] = [];
  /** Typing changes one word at a time, so the last query's matches are kept until the index grows. */
  private known = new Map<string, Matches>();
  private knownAt = -1;

  constructor(
    private readonly entries: Entries,
    private readonly withDescriptions: boolean,
  ) {}

  /** Best first. A blank query gives the root's children. */
  rank(query: string, limit: number): Ranked[] {
    const terms = parseQuery(query);
    const [root] = this.entries.folders;
    if (!root) return [];
    if (terms.length === 0) return root.keys.slice(0, limit).map((_, entry) => ({ folder: root, entry, score: 0 }));
    const ranked = this.shortlist(new EntryScorer(this.entries, terms, this.match(terms)), Math.max(SHORTLIST, limit));
    if (terms.length > 1 && this.withDescriptions) this.raisePhrases(ranked, terms);
    this.sinkRepeats(ranked.sort(bestFirst));
    return ranked.sort(bestFirst).slice(0, limit);
  }

  private match(terms: readonly Term[]): Matches[] {
    if (this.knownAt !== this.entries.version) this.known.clear();
    const matches = terms.map((term) => {
      const isProse = this.withDescriptions && term.text.length > 1;
      return this.known.get(term.text) ?? matchWord(this.entries, term, isProse);
    });
    this.known = new Map(terms.map((term, at) => [term.text, matches[at]]));
    this.knownAt = this.entries.version;
    return matches;
  }

  private shortlist(scorer: EntryScorer, size: number): Ranked[] {
    const { entries, folderCosts } = this;
    const kept: Ranked[] = [];
    let floor = -Infinity;
    for (const folder of entries.folders) {
      folderCosts[folder.id] ??= folderCost(entries, folder, folderCosts[folder.parent?.id ?? 0]);
      const cost = folderCosts[folder.id];
      for (let entry = folder.first, end = entry + folder.keys.length; entry < end; entry++) {
        const match = scorer.score(folder, entry);
        if (match <= 0 || match - cost <= floor) continue;
        const score = match - cost - KIND_COST[entries.kindOf[entry]];
        if (score <= floor || kept.push({ folder, entry, score }) < 2 * size) continue;
        kept.sort(bestFirst).length = size;
        floor = kept[size - 1].score;
      }
    }
    return kept;
  }

  /** Neighbours in the query that are neighbours in the description. */
  private raisePhrases(ranked: readonly Ranked[], terms: readonly Term[]): void {
    const { descriptions, descriptionOf } = this.entries;
    const pairs = terms.slice(1).map((term, at) => `${terms[at].text} ${term.text}`.toLowerCase());
    for (const hit of ranked) {
      const text = descriptions.folded[descriptionOf[hit.entry]].replaceAll("-", " ");
      const found = pairs.filter((pair) => text.includes(pair.replaceAll("-", " "))).length;
      hit.score += (PHRASE_BONUS * found) / pairs.length;
    }
  }

  private sinkRepeats(ranked: readonly Ranked[]): void {
    const seen = new Map<number, number>();
    for (const hit of ranked) {
      if (hit.folder.terrain === "options" || hit.folder.terrain === "data") continue;
      const name = this.entries.nameOf[hit.entry];
      const repeats = seen.get(name) ?? 0;
      hit.score -= Math.min(repeats, MOST_REPEATS) * REPEAT_COST;
      seen.set(name, repeats + 1);
    }
  }
}
