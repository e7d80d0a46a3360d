// Joins the scores of a query's words into the score of one entry. An entry can match in two ways, and the better
// counts: by path, where each word matches its name or a folder above it, or loosely, where descriptions fill in.
import { type Entries, type Folder, NO_TEXT } from "../index/entries.ts";
import { EXACT_BUT_SEPARATORS, WORD_START } from "../matching/score.ts";
import type { Matches } from "./matches.ts";
import type { Term } from "./query.ts";

const PROGRAM_COST = 45;
const PNAME_COST = 90;
/** `.enable` stands in for its folder's name, and rises above the folder itself. */
const ENABLE_BONUS = 30;
const LAST_WORD_NOT_OWN = 50;
const OPTIONAL_MISSED = 4;
/** Brings a match in the path down to the level of one in a description. */
const LOOSE_WEIGHT = 0.56;
/** Of three words or more, one may match nothing. */
const WORD_MISSED = 110;

export class EntryScorer {
  private readonly enable: number;
  private readonly required: number;

  constructor(
    private readonly entries: Entries,
    private readonly terms: readonly Term[],
    private readonly matches: readonly Matches[],
  ) {
    this.enable = entries.names.idOf("enable");
    this.required = terms.filter((term) => !term.isOptional).length;
  }

  /** Zero or less for no match. */
  score(folder: Folder, entry: number): number {
    if (this.matches.length > 1) return Math.max(this.byPath(folder, entry), this.loosely(folder, entry));
    const [match] = this.matches;
    return Math.max(this.own(match, folder, entry), match.descriptions[this.entries.descriptionOf[entry]]);
  }

  private own({ names }: Matches, folder: Folder, entry: number): number {
    const { nameOf, programOf, pnameOf } = this.entries;
    let best = names[nameOf[entry]];
    if (programOf[entry] !== NO_TEXT) best = Math.max(best, names[programOf[entry]] - PROGRAM_COST);
    if (pnameOf[entry] !== NO_TEXT) best = Math.max(best, names[pnameOf[entry]] - PNAME_COST);
    if (nameOf[entry] !== this.enable || folder.terrain !== "options" || !folder.parent) return best;
    const ofFolder = names[nameOf[folder.entry]];
    return ofFolder > 0 ? Math.max(best, ofFolder + ENABLE_BONUS) : best;
  }

  private byPath(folder: Folder, entry: number): number {
    const { terms, matches, entries } = this;
    const name = entries.nameOf[entry];
    let sum = 0;
    let worst = Infinity;
    let cost = 0;
    // At least one word must go to the entry itself, even if it matches a folder better.
    let ownLoss = Infinity;
    let spelled = 0;
    let spelledGain = 0;
    for (let i = terms.length - 1; i >= 0; i--) {
      const own = this.own(matches[i], folder, entry);
      const best = Math.max(own, matches[i].folders[folder.id]);
      const isInName = matches[i].names[name] > 0 && entries.names.folded[name].includes(terms[i].text.toLowerCase());
      if (isInName) spelled += terms[i].text.length;
      if (terms[i].isOptional) {
        if (best < WORD_START - 60) cost += OPTIONAL_MISSED;
        continue;
      }
      if (best === 0) return 0;
      if (own > 0) ownLoss = Math.min(ownLoss, best - own);
      if (own < best && i === terms.length - 1) cost += LAST_WORD_NOT_OWN;
      if (isInName) spelledGain += Math.max(EXACT_BUT_SEPARATORS - best, 0);
      sum += best;
      worst = Math.min(worst, best);
    }
    if (ownLoss === Infinity) return 0;
    // Words that together spell the whole name, as `gnu make` does, are as good as the name.
    if (spelledGain > 0 && spelled >= letterCount(entries.names.texts[name])) sum += spelledGain;
    return ((sum - ownLoss) / this.required) * 0.75 + worst * 0.25 - cost;
  }

  private loosely(folder: Folder, entry: number): number {
    const { terms, matches } = this;
    const description = this.entries.descriptionOf[entry];
    if (description === NO_TEXT) return 0;
    let sum = 0;
    let missed = 0;
    let cost = 0;
    let isDescribed = false;
    for (let i = 0; i < terms.length; i++) {
      const described = matches[i].descriptions[description];
      if (terms[i].isOptional) {
        if (described === 0) cost += OPTIONAL_MISSED;
        continue;
      }
      const inPath = Math.max(this.own(matches[i], folder, entry), matches[i].folders[folder.id]);
      const best = Math.max(described, inPath > 600 ? inPath * LOOSE_WEIGHT : 0);
      if (best === 0 && (++missed > 1 || this.required < 3)) return 0;
      isDescribed ||= described > 0;
      sum += best;
    }
    return isDescribed ? sum / (this.required - missed) - missed * WORD_MISSED - cost : 0;
  }
}

const letterCount = (name: string): number => name.replace(/[-_. ]/g, "").length;
