// What counts against an entry whatever the query is, in the points of `scoreName`.

import { KINDS } from "../../shared/search/kinds.ts";
import type { Entries, Folder } from "../index/entries.ts";

const LEVEL = 45;
const LIBRARY_LEVEL = 30;
const OPTION_LEVEL = 16;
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

const KIND_COSTS = KINDS.map((kind) => {
  if (kind === "error" || kind === "hidden option") return SUNK;
  return kind === "package" || kind === "function" || kind === "option" ? 0 : NO_LEAF;
});

export const entryCost = ({ columns }: Entries, entry: number): number =>
  KIND_COSTS[columns.kind[entry]] - Math.min(columns.maintainers[entry], MOST_MAINTAINERS) * MAINTAINER;

/** What each entry of `folder` pays for lying there, given what those of its parent pay. */
export function folderCost(entries: Entries, folder: Folder, parentCost: number): number {
  const { parent, terrain } = folder;
  if (!parent) return 0;
  const name = entries.names.texts[entries.columns.name[folder.entry]];
  if (parent.terrain === "packages" && USUAL_SETS.includes(name)) return parentCost + USUAL_LEVEL;
  const sizeCredit = SIZE_CREDIT * Math.min(Math.log2(folder.keys.length + 1), 10);
  if (terrain === "options") {
    const cost = OPTION_LEVEL - sizeCredit + (parent.keys.length >= CROWD ? CROWD_COST : 0);
    return parentCost + cost + entryCost(entries, folder.entry) / 2;
  }
  const level = terrain === "library" ? LIBRARY_LEVEL : LEVEL;
  const cost = parentCost + level + name.replace(/\D/g, "").length * VERSION_DIGIT + Math.min(name.length, 30) / 4;
  if (parent.terrain === "data") return cost;
  const unmarked = parent.parent?.terrain === "packages" ? INTERNALS : UNMARKED;
  const isUnmarked = terrain === "packages" && !folder.isMarked;
  return cost - sizeCredit + (isUnmarked ? unmarked : 0) + (BACKSTAGE.test(name) ? BACKSTAGE_COST : 0);
}
