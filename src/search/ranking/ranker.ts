// Ranks the whole index for a query: each word is matched against each distinct text once, and then one pass over
// the entries only looks scores up. The best few are ranked again with what is too dear to do for all.
import type { Pattern } from "../../shared/matching/operators.ts";
import { EXACT } from "../../shared/matching/score.ts";
import { meets, parseQuery, type Term } from "../../shared/search/query.ts";
import { ROOT, type Selector } from "../../shared/selectors/selector.ts";
import type { Entries, Folder } from "../index/entries.ts";
import { Trait } from "../index/findings.ts";
import { bestFirst, mergeHosts, type Ranked, sinkInstances } from "./alike.ts";
import { EntryScorer } from "./entry-score.ts";
import { summaryOf } from "./hits.ts";
import { type Matches, matchWord } from "./matches.ts";
import { entryCost, folderCost, ownerBonus } from "./standing.ts";

type Scan = (folder: Folder, visit: (entry: number, match: number) => void) => void;

const SHORTLIST = 1000;
/** Each further hit with the same name, as in the many versions of one package set, sinks by this much. */
const REPEAT_COST = 55;
const MOST_REPEATS = 8;
const PHRASE_BONUS = 40;
/** For each doubling of the hits that are named after a hit, as `docker-compose` is after `docker`. */
const NAMESAKE_BONUS = 5;
const MOST_NAMESAKES = 31;

/** Each host may have the same hits, but more hosts than this would make a key wait. */
const MOST_HOSTS = 16;

/** For a query that only leaves things out. */
const scanAll: Scan = ({ first, keys }, visit) => {
  for (let entry = first; entry < first + keys.length; entry++) visit(entry, 0);
};

export class Ranker {
  private readonly folderCosts: number[] = [];
  private readonly folderPaths: string[] = [];
  /** Typing changes one word at a time, so the last query's matches are kept until the index grows. */
  private known = new Map<string, Matches>();
  private knownAt = -1;

  constructor(
    private readonly entries: Entries,
    private readonly withDescriptions: boolean,
  ) {}

  /** Best first. A blank query gives the root's children. `near` is where the user is: its host comes first. */
  rank(query: string, limit: number, near: Selector = ROOT): Ranked[] {
    const { entries } = this;
    const { terms, patterns } = parseQuery(query);
    const [root] = entries.folders;
    if (!root) return [];
    if (terms.length + patterns.length === 0) {
      const children = root.keys.slice(0, limit).map((_, entry) => ({ folder: root, entry, score: 0, match: 0 }));
      return children.filter(({ entry }) => !entries.has(entry, Trait.Unlisted));
    }
    const scorer = terms.length > 0 ? new EntryScorer(entries, terms, this.match(terms)) : undefined;
    const hosts = entries.folders.reduce((count, { terrain }) => count + Number(terrain === "system"), 0);
    const size = Math.max(SHORTLIST, limit) * Math.min(Math.max(hosts, 1), MOST_HOSTS);
    let ranked = this.shortlist(scorer ? scorer.scan.bind(scorer) : scanAll, patterns, size);
    if (terms.length > 1 && this.withDescriptions) this.raisePhrases(ranked, terms);
    this.raiseNamesakes(ranked);
    if (hosts > 1) ranked = mergeHosts(entries, ranked, near);
    this.sinkRepeats(ranked.sort(bestFirst));
    sinkInstances(entries, ranked);
    return ranked.sort(bestFirst).slice(0, limit);
  }

  private match(terms: readonly Term[]): Matches[] {
    if (this.knownAt !== this.entries.version) this.known.clear();
    const matches = terms.map((term) => {
      const isProse = this.withDescriptions && term.text.length > 1;
      if (term.pattern) return matchWord(this.entries, term, isProse);
      const known = this.known.get(term.text);
      if (known && known.hasPlural === (term.plural !== undefined)) return known;
      return matchWord(this.entries, term, isProse, known ?? this.known.get(term.text.slice(0, -1)));
    });
    this.known = new Map(terms.flatMap((term, at) => (term.pattern ? [] : [[term.text, matches[at]]])));
    this.knownAt = this.entries.version;
    return matches;
  }

  private shortlist(scan: Scan, patterns: readonly Pattern[], size: number): Ranked[] {
    const { entries, folderCosts } = this;
    const negated = patterns.filter(({ isNegated }) => isNegated);
    const kept: Ranked[] = [];
    let floor = -Infinity;
    for (const folder of entries.folders) {
      folderCosts[folder.id] ??= folderCost(entries, folder, folderCosts[folder.parent?.id ?? 0]);
      const cost = folderCosts[folder.id];
      scan(folder, (entry, match) => {
        let score = match - cost - entryCost(entries, entry) + ownerBonus(entries, folder, entry, match);
        for (const pattern of negated) if (this.isNamedAsTyped(pattern, entry)) score += EXACT;
        if (score <= floor || entries.has(entry, Trait.Unlisted)) return;
        if (patterns.length > 0 && !this.meetsAll(patterns, folder, entry)) return;
        if (kept.push({ folder, entry, score, match }) < 2 * size) return;
        kept.sort(bestFirst).length = size;
        floor = kept[size - 1].score;
      });
    }
    return kept;
  }

  private isNamedAsTyped({ typed, exactCase }: Pattern, entry: number): boolean {
    const { names, columns } = this.entries;
    return (exactCase ? names.texts : names.folded)[columns.name[entry]].includes(typed);
  }

  private meetsAll(patterns: readonly Pattern[], folder: Folder, entry: number): boolean {
    const { names, columns } = this.entries;
    const paths = [this.pathTo(folder, entry), names.texts[columns.program[entry]], names.texts[columns.pname[entry]]];
    const summary = this.withDescriptions ? summaryOf(this.entries, entry) : "";
    return patterns.every((pattern) => meets(pattern, paths, summary));
  }

  private pathTo(folder: Folder, entry: number): string {
    const { names, columns } = this.entries;
    this.folderPaths[folder.id] ??= folder.parent ? this.pathTo(folder.parent, folder.entry) : "";
    const name = this.entries.has(entry, Trait.Unlisted) ? "" : names.texts[columns.name[entry]];
    const above = this.folderPaths[folder.id];
    return above && name ? `${above}.${name}` : above || name;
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
      if (hit.folder.terrain !== "packages" && hit.folder.terrain !== "library") continue;
      const name = this.entries.columns.name[hit.entry];
      const repeats = seen.get(name) ?? 0;
      hit.score -= Math.min(repeats, MOST_REPEATS) * REPEAT_COST;
      seen.set(name, repeats + 1);
    }
  }
}
