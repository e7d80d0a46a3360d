// Ranks the whole index for a query: each word is matched against each distinct text once, and then one pass over
// the entries only looks scores up. The best few are ranked again with what is too dear to do for all.
import type { Entries, Folder } from "../index/entries.ts";
import { EntryScorer } from "./entry-score.ts";
import { type Matches, matchWord } from "./matches.ts";
import { parseQuery, type Term } from "./query.ts";
import { entryCost, folderCost } from "./standing.ts";

export interface Ranked {
  readonly folder: Folder;
  readonly entry: number;
  score: number;
}

const SHORTLIST = 1000;
/** Each further hit with the same name, as in the many versions of one package set, sinks by this much. */
const REPEAT_COST = 55;
const MOST_REPEATS = 8;
const PHRASE_BONUS = 40;
/** For each doubling of the hits that are named after a hit, as `docker-compose` is after `docker`. */
const NAMESAKE_BONUS = 5;
const MOST_NAMESAKES = 31;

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
    this.raiseNamesakes(ranked);
    this.sinkRepeats(ranked.sort(bestFirst));
    return ranked.sort(bestFirst).slice(0, limit);
  }

  private match(terms: readonly Term[]): Matches[] {
    if (this.knownAt !== this.entries.version) this.known.clear();
    const matches = terms.map((term) => {
      const isProse = this.withDescriptions && term.text.length > 1;
      const known = this.known.get(term.text);
      if (known && known.hasPlural === (term.plural !== undefined)) return known;
      return matchWord(this.entries, term, isProse, known ?? this.known.get(term.text.slice(0, -1)));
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
      scorer.scan(folder, (entry, match) => {
        const score = match - cost - entryCost(entries, entry);
        if (score <= floor || kept.push({ folder, entry, score }) < 2 * size) return;
        kept.sort(bestFirst).length = size;
        floor = kept[size - 1].score;
      });
    }
    return kept;
  }

  /** Neighbours in the query that are neighbours in the description. */
  private raisePhrases(ranked: readonly Ranked[], terms: readonly Term[]): void {
    const { descriptions, columns } = this.entries;
    const pairs = terms.slice(1).map((term, at) => `${terms[at].text} ${term.text}`.toLowerCase());
    for (const hit of ranked) {
      const text = descriptions.folded[columns.description[hit.entry]].replaceAll("-", " ");
      const found = pairs.filter((pair) => text.includes(pair.replaceAll("-", " "))).length;
      hit.score += (PHRASE_BONUS * found) / pairs.length;
    }
  }

  /** What others are named after is likely to be well known. */
  private raiseNamesakes(ranked: readonly Ranked[]): void {
    const nameOf = ({ entry }: Ranked): string => this.entries.names.texts[this.entries.columns.name[entry]];
    const counts = new Map<string, number>();
    for (const name of new Set(ranked.map(nameOf))) {
      for (let at = 1; at < name.length; at++) {
        if (name[at] !== "-" && name[at] !== "_") continue;
        counts.set(name.slice(0, at), (counts.get(name.slice(0, at)) ?? 0) + 1);
      }
    }
    for (const hit of ranked)
      hit.score += NAMESAKE_BONUS * Math.log2(1 + Math.min(counts.get(nameOf(hit)) ?? 0, MOST_NAMESAKES));
  }

  private sinkRepeats(ranked: readonly Ranked[]): void {
    const seen = new Map<number, number>();
    for (const hit of ranked) {
      if (hit.folder.terrain === "options" || hit.folder.terrain === "data") continue;
      const name = this.entries.columns.name[hit.entry];
      const repeats = seen.get(name) ?? 0;
      hit.score -= Math.min(repeats, MOST_REPEATS) * REPEAT_COST;
      seen.set(name, repeats + 1);
    }
  }
}
