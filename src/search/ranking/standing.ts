// What counts against an entry whatever the query is, in the points of `scoreName`.

import { STRONG } from "../../shared/matching/score.ts";
import { KINDS } from "../../shared/search/kinds.ts";
import { type Entries, type Folder, isInstance, NO_TEXT } from "../index/entries.ts";
import { Trait } from "../index/findings.ts";

const LEVEL = 45;
const LIBRARY_LEVEL = 30;
const OPTION_LEVEL = 16;
/** The share of that which is paid on the way to an option's instances. */
const INSTANCE_LEVEL = 12;
/** The units, files and users that modules make are many, and named like the options that make them. */
const OTHERS_INSTANCE = 60;
/** Of a submodule's options, those of my own instance come before the template's. */
const MY_INSTANCE = 20;
/** For each doubling of a set's size: large sets are the well-known ones. */
const SIZE_CREDIT = 1;
/** Any one member of a crowd, such as `services`, is seldom the one that is meant. */
const CROWD = 200;
const CROWD_COST = 10;
const VERSION_DIGIT = 4;
const UNMARKED = 10;
/** Unmarked sets below the top level are mostly a package set's internals. */
const INTERNALS = 60;
/** What a package set keeps under these names is rarely what somebody looks for. */
const BACKSTAGE = /^(_.*|tests|.*Tests|maintainers|teams|licensesSpdx)$/;
const BACKSTAGE_COST = 200;
/** Nothing in the values says that people mean these, and not `pypy3Packages` or another set's `fix`. */
const USUAL_SETS = ["lib", "python3Packages"];
const USUAL_LEVEL = 25;

const SUNK = 400;
const NO_LEAF = 10;
const MAINTAINER = 2.5;
const MOST_MAINTAINERS = 4;

/** Lifts a name that I set above an exact match that I don't. A far-fetched match is lifted only among its like. */
const SET_BY_ME = 350;
const LOOSELY_SET_BY_ME = 110;
/** For what I declare, what holds my settings, and the other options of a service that I use. */
const NEAR_MINE = 25;

const KIND_COSTS = KINDS.map((kind) => {
  if (kind === "error" || kind === "hidden option") return SUNK;
  return kind === "package" || kind === "function" || kind === "option" ? 0 : NO_LEAF;
});

export const entryCost = ({ columns }: Entries, entry: number): number =>
  KIND_COSTS[columns.kind[entry]] - Math.min(columns.maintainers[entry], MOST_MAINTAINERS) * MAINTAINER;

/** What an entry that matches with the score `match` gains or loses by whose it is. */
export function ownerBonus(entries: Entries, folder: Folder, entry: number, match: number): number {
  if (folder.terrain !== "options" && folder.terrain !== "instances") return 0;
  if (entries.columns.setting[entry] !== NO_TEXT) return match > STRONG ? SET_BY_ME : LOOSELY_SET_BY_ME;
  if (entries.has(entry, Trait.Mine | Trait.DeclaredByMe)) return NEAR_MINE;
  if (folder.terrain === "instances") return -OTHERS_INSTANCE;
  return folder.keys.length < CROWD && entries.has(folder.entry, Trait.Mine) && !folder.isTemplate ? NEAR_MINE : 0;
}

function optionsCost(entries: Entries, folder: Folder, parent: Folder): number {
  const sizeCredit = folder.terrain === "options" ? sizeCreditOf(folder) : 0;
  if (parent.terrain !== "instances") {
    const level = folder.terrain === "options" ? OPTION_LEVEL : INSTANCE_LEVEL;
    return level - sizeCredit + (parent.keys.length >= CROWD ? CROWD_COST : 0) + entryCost(entries, folder.entry) / 2;
  }
  const owner = entries.has(folder.entry, Trait.Mine) ? -MY_INSTANCE : OTHERS_INSTANCE;
  return OPTION_LEVEL - INSTANCE_LEVEL - sizeCredit + (isInstance(parent, folder.entry) ? owner : 0);
}

const sizeCreditOf = ({ keys }: Folder): number => SIZE_CREDIT * Math.min(Math.log2(keys.length + 1), 10);

/** What each entry of `folder` pays for lying there, given what those of its parent pay. */
export function folderCost(entries: Entries, folder: Folder, parentCost: number): number {
  const { parent, terrain } = folder;
  if (!parent) return 0;
  const name = entries.names.texts[entries.columns.name[folder.entry]];
  if (parent.terrain === "packages" && USUAL_SETS.includes(name)) return parentCost + USUAL_LEVEL;
  if (terrain === "options" || terrain === "instances") return parentCost + optionsCost(entries, folder, parent);
  const level = terrain === "library" ? LIBRARY_LEVEL : LEVEL;
  const cost = parentCost + level + name.replace(/\D/g, "").length * VERSION_DIGIT + Math.min(name.length, 30) / 4;
  if (parent.terrain === "data") return cost;
  const unmarked = parent.parent?.terrain === "packages" ? INTERNALS : UNMARKED;
  const isUnmarked = terrain === "packages" && !folder.isMarked;
  return cost - sizeCreditOf(folder) + (isUnmarked ? unmarked : 0) + (BACKSTAGE.test(name) ? BACKSTAGE_COST : 0);
}
