// What counts against an entry whatever the query is, in the points of `scoreName`.
import type { Entries, Folder } from "../index/entries.ts";
import type { Kind } from "../index/findings.ts";

const LEVEL = 35;
const OPTION_LEVEL = 12;
const VERSION_DIGIT = 4;
/** Unmarked sets below the top level are mostly a package set's internals. */
const INTERNALS = 60;
/** What a package set keeps under these names is rarely what somebody looks for. */
const BACKSTAGE = /^(_.*|tests|.*Tests|maintainers|teams)$/;
const BACKSTAGE_COST = 200;
/** Nothing in the values tells it from `pythonPackages` or `pypy3Packages`, which hardly anybody means. */
const USUAL_PYTHON = "python3Packages";

export const KIND_COST: Readonly<Record<Kind, number>> = {
  package: 0,
  function: 0,
  option: 0,
  unknown: 10,
  set: 10,
  list: 10,
  value: 10,
  copy: 10,
  slow: 10,
  endless: 10,
  blocked: 10,
  "hidden option": 330,
  error: 330,
};

/** What each entry of `folder` pays for lying there, given what those of its parent pay. */
export function folderCost(entries: Entries, folder: Folder, parentCost: number): number {
  const { parent, terrain } = folder;
  if (!parent) return 0;
  const name = entries.names.texts[entries.nameOf[folder.entry]];
  if (terrain === "options") return parentCost + OPTION_LEVEL + KIND_COST[entries.kindOf[folder.entry]] / 2;
  const cost = parentCost + LEVEL + name.replace(/\D/g, "").length * VERSION_DIGIT + Math.min(name.length, 30) / 4;
  if (parent.terrain === "data") return cost;
  if (name === USUAL_PYTHON) return parentCost + LEVEL;
  const isInternal = terrain === "packages" && !folder.isMarked && parent.parent?.terrain === "packages";
  return cost + (isInternal ? INTERNALS : 0) + (BACKSTAGE.test(name) ? BACKSTAGE_COST : 0);
}
