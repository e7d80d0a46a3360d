// Joins the scores of a query's words into the score of one entry. An entry can match in two ways, and the better
// counts: by path, where each word matches its name or a folder above it, or loosely, where descriptions fill in.

import { EXACT_BUT_SEPARATORS, LIKELY } from "../../shared/matching/score.ts";
import { foldCase } from "../../shared/matching/word.ts";
import type { Term } from "../../shared/search/query.ts";
import { type Columns, ENABLE, type Entries, type Folder, isInstance, NO_TEXT } from "../index/entries.ts";
import type { Matches } from "./matches.ts";

const PROGRAM_COST = 45;
const PNAME_COST = 90;
/** `.enable` stands in for its folder's name, and rises above the folder itself. */
const ENABLE_BONUS = 30;
const LAST_WORD_NOT_OWN = 50;
const OPTIONAL_MISSED = 4;
/** Among several words, one that matches only as scattered letters is most likely an accident. */
const UNLIKELY_WEIGHT = 0.6;
const WORST_WORD_WEIGHT = 0.3;
/** Brings a match in the path down to the level of one in a description. */
const LOOSE_WEIGHT = 0.56;
/** A word of a value that I wrote tells more than one of a description, and less than a name. */
const SETTING_WEIGHT = 1.35;
/** Of three words or more, one may match nothing. */
const WORD_MISSED = 90;

/** For each text, a bit for each word that matches it. */
function toBits(scores: readonly Float32Array[]): Uint16Array {
  const bits = new Uint16Array(scores[0].length);
  for (const [word, column] of scores.entries()) {
    for (let id = 0; id < bits.length; id++) if (column[id] > 0) bits[id] |= 1 << word;
  }
  return bits;
}

export class EntryScorer {
  private readonly columns: Columns;
  private readonly nameBits: Uint16Array;
  private readonly folderBits: Uint16Array;
  private readonly descriptionBits: Uint16Array;
  private readonly requiredBits: number;
  private readonly required: number;
  private readonly folded: readonly string[];
  private readonly longestSpelled: number;

  constructor(
    private readonly entries: Entries,
    private readonly terms: readonly Term[],
    private readonly matches: readonly Matches[],
  ) {
    this.columns = entries.columns;
    this.nameBits = toBits(matches.map(({ names }) => names));
    this.folderBits = toBits(matches.map(({ folders }) => folders));
    this.descriptionBits = toBits(matches.map(({ descriptions }) => descriptions));
    this.requiredBits = terms.reduce((bits, term, at) => (term.isOptional ? bits : bits | (1 << at)), 0);
    this.required = terms.filter((term) => !term.isOptional).length;
    this.folded = terms.map((term) => foldCase(term.text));
    this.longestSpelled = this.folded.join("--").length;
  }

  /** Calls `visit` for each entry of `folder` that matches. Most are ruled out by their bits alone. */
  scan(folder: Folder, visit: (entry: number, score: number) => void): void {
    const { nameBits, descriptionBits, requiredBits } = this;
    const { name, program, pname, description, setting } = this.columns;
    const inherited = this.folderBits[folder.id];
    const hasEnable = inherited !== 0 && folder.terrain === "options";
    const mayMissOne = this.required >= 3;
    for (let entry = folder.first, end = entry + folder.keys.length; entry < end; entry++) {
      const own = nameBits[name[entry]] | nameBits[program[entry]] | nameBits[pname[entry]];
      const described = descriptionBits[description[entry]] | descriptionBits[setting[entry]];
      if ((own | described) === 0 && !(hasEnable && name[entry] === ENABLE)) continue;
      const unnamed = requiredBits & ~(own | inherited);
      const missed = unnamed & ~described;
      if ((mayMissOne ? missed & (missed - 1) : missed) !== 0) continue;
      const score = this.score(folder, entry, unnamed === 0, described !== 0);
      if (score > 0) visit(entry, score);
    }
  }

  private score(folder: Folder, entry: number, isNamed: boolean, isDescribed: boolean): number {
    if (this.terms.length === 1) return Math.max(this.own(0, folder, entry), this.described(0, entry));
    return Math.max(isNamed ? this.byPath(folder, entry) : 0, isDescribed ? this.loosely(folder, entry) : 0);
  }

  private described(word: number, entry: number): number {
    const { descriptions } = this.matches[word];
    return Math.max(
      descriptions[this.columns.description[entry]],
      descriptions[this.columns.setting[entry]] * SETTING_WEIGHT,
    );
  }

  private own(word: number, folder: Folder, entry: number): number {
    const { names } = this.matches[word];
    const { name, program, pname } = this.columns;
    let best = names[name[entry]];
    if (program[entry] !== NO_TEXT) best = Math.max(best, names[program[entry]] - PROGRAM_COST);
    if (pname[entry] !== NO_TEXT) best = Math.max(best, names[pname[entry]] - PNAME_COST);
    if (!this.isSwitch(folder, entry)) return best;
    const ofFolder = names[name[folder.entry]];
    return ofFolder > 0 ? Math.max(best, ofFolder + ENABLE_BONUS) : best;
  }

  /** An instance is there whether or not it is enabled, so its `enable` does not stand in for it. */
  private isSwitch({ terrain, parent, entry: own }: Folder, entry: number): boolean {
    return (
      this.columns.name[entry] === ENABLE && terrain === "options" && parent !== undefined && !isInstance(parent, own)
    );
  }

  private byPath(folder: Folder, entry: number): number {
    const { terms } = this;
    const isSwitch = this.isSwitch(folder, entry);
    const spelled = this.spelledBy(this.columns.name[isSwitch ? folder.entry : entry]);
    const spelledScore = EXACT_BUT_SEPARATORS + (isSwitch ? ENABLE_BONUS : 0);
    let sum = 0;
    let worst = Infinity;
    let cost = 0;
    // At least one word must go to the entry itself, even if it matches a folder better.
    let ownLoss = Infinity;
    for (let i = 0; i < terms.length; i++) {
      const own = Math.max(this.own(i, folder, entry), spelled & (1 << i) ? spelledScore : 0);
      const best = Math.max(own, this.matches[i].folders[folder.id]);
      if (terms[i].isOptional) {
        if (best < LIKELY) cost += OPTIONAL_MISSED;
        continue;
      }
      if (own > 0) ownLoss = Math.min(ownLoss, best - own);
      if (own < best && i === terms.length - 1) cost += LAST_WORD_NOT_OWN;
      const weighed = best < LIKELY ? best * UNLIKELY_WEIGHT : best;
      sum += weighed;
      worst = Math.min(worst, weighed);
    }
    if (ownLoss === Infinity) return 0;
    return ((sum - ownLoss) / this.required) * (1 - WORST_WORD_WEIGHT) + worst * WORST_WORD_WEIGHT - cost;
  }

  /** The bits of the words that together spell the whole name, as `gnu make` does. They are as good as the name. */
  private spelledBy(name: number): number {
    if ((this.nameBits[name] & (this.nameBits[name] - 1)) === 0) return 0;
    let rest = this.entries.names.folded[name];
    if (rest.length > this.longestSpelled) return 0;
    let bits = 0;
    for (let i = this.folded.length - 1; i >= 0; i--) {
      if ((this.nameBits[name] & (1 << i)) === 0 || !rest.includes(this.folded[i])) continue;
      rest = rest.replace(this.folded[i], " ");
      bits |= 1 << i;
    }
    return /^([-_.]| s?)*$/.test(rest) ? bits : 0;
  }

  private loosely(folder: Folder, entry: number): number {
    const { terms, matches } = this;
    let sum = 0;
    let missed = 0;
    let cost = 0;
    let isDescribed = false;
    for (let i = 0; i < terms.length; i++) {
      const described = this.described(i, entry);
      if (terms[i].isOptional) {
        if (described === 0) cost += OPTIONAL_MISSED;
        continue;
      }
      const inPath = Math.max(this.own(i, folder, entry), matches[i].folders[folder.id]);
      const best = Math.max(described, inPath >= LIKELY ? inPath * LOOSE_WEIGHT : 0);
      if (best === 0 && (++missed > 1 || this.required < 3)) return 0;
      isDescribed ||= described > 0;
      sum += best;
    }
    return isDescribed ? sum / (this.required - missed) - missed * WORD_MISSED - cost : 0;
  }
}
