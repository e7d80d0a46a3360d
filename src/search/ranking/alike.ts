// One option is in the index many times: on each host, in each instance of its submodule, and in their template.
import { type Selector, selectorKey } from "../../shared/selectors/selector.ts";
import { type Entries, type Folder, isInstance, keyOf, NO_TEXT } from "../index/entries.ts";
import { stepsOf, Trait } from "../index/findings.ts";

export interface Ranked {
  readonly folder: Folder;
  readonly entry: number;
  /** How well it matches, whatever its standing. */
  readonly match: number;
  score: number;
  alsoOn?: number;
}

const MY_HOST = 60;
const REPEAT_COST = 150;
const MOST_REPEATS = 3;

export const bestFirst = (a: Ranked, b: Ranked): number => b.score - a.score || a.entry - b.entry;

/** The module system that a folder is, or lies in. */
export const hostOf = (folder: Folder | undefined): Folder | undefined =>
  folder === undefined || folder.terrain === "system" ? folder : hostOf(folder.parent);

/** Whether `near` is at or below the folder. */
export function isAround({ folders: [root] }: Entries, folder: Folder, near: Selector): boolean {
  const steps = [...(root.base?.steps ?? []), ...stepsOf(folder.path)];
  return selectorKey(near).startsWith(selectorKey({ ...root.base, steps }));
}

/**
 * Leaves one hit for each option that several hosts have: that of the host which the query names, or else of the one
 * that the user is in, or else the best. Options of one path that are described differently are different options.
 */
export function mergeHosts(entries: Entries, ranked: readonly Ranked[], near: Selector): Ranked[] {
  const here = entries.folders.find((folder) => folder.terrain === "system" && isAround(entries, folder, near));
  const isHere = ({ folder }: Ranked): boolean => here !== undefined && hostOf(folder) === here;
  const byOption = new Map<string | Ranked, Ranked>();
  for (const hit of ranked.toSorted((a, b) => b.match - a.match || +isHere(b) - +isHere(a) || bestFirst(a, b))) {
    const { folder, entry } = hit;
    const host = hostOf(folder);
    const path = host && host !== folder && [...folder.path.slice(host.path.length), keyOf(folder, entry)];
    const key = path ? JSON.stringify([entries.columns.description[entry], path]) : hit;
    const first = byOption.get(key);
    if (first) first.alsoOn = (first.alsoOn ?? 0) + 1;
    else byOption.set(key, isHere(hit) ? { ...hit, score: hit.score + MY_HOST } : hit);
  }
  return [...byOption.values()];
}

/** The instances on the way to the folder, the nearest first. */
export function instancesAbove({ parent, entry }: Folder): number[] {
  if (!parent) return [];
  return isInstance(parent, entry) ? [entry, ...instancesAbove(parent)] : instancesAbove(parent);
}

/** The same for a submodule's template and all of its instances. */
function declarationOf({ parent, entry, terrain }: Folder): string {
  if (!parent || terrain === "system") return "";
  return parent.terrain === "instances" ? declarationOf(parent) : `${declarationOf(parent)}\0${keyOf(parent, entry)}`;
}

/** Of the hits for one option of a submodule, all but the first and mine sink. `ranked` is best first. */
export function sinkInstances(entries: Entries, ranked: readonly Ranked[]): void {
  const seen = new Map<string, number>();
  for (const hit of ranked) {
    const { folder, entry } = hit;
    if (folder.terrain !== "options") continue;
    const key = `${entries.columns.description[entry]} ${declarationOf(folder)}\0${keyOf(folder, entry)}`;
    const repeats = seen.get(key) ?? 0;
    seen.set(key, repeats + 1);
    if (repeats === 0 || entries.columns.setting[entry] !== NO_TEXT) continue;
    const isInMine = entries.has(instancesAbove(folder)[0] ?? entry, Trait.Mine);
    hit.score -= Math.min(repeats, MOST_REPEATS) * (isInMine ? REPEAT_COST / 4 : REPEAT_COST);
  }
}
