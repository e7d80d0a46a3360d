// While an index is rebuilt, the old one answers for what the new one has not reached yet. It does so only where an
// edit is unlikely to have taken the hit away, and never once the new index knows better.
import type { Donor } from "../index/donor.ts";
import { type Entries, type Folder, keyOf } from "../index/entries.ts";
import { type Key, Trait } from "../index/findings.ts";
import { instancesAbove, type Ranked } from "./alike.ts";

/** What the new index knows of a path: all, which may be that it is gone, only that it exists, or nothing. */
function knowledgeOf(entries: Entries, path: readonly Key[]): "all" | "name" | "nothing" {
  let folder: Folder | undefined = entries.folders[0];
  if (!folder) return "nothing";
  for (const [at, key] of path.entries()) {
    const inner: Folder | undefined = folder.subfolders.get(key);
    if (inner) {
      folder = inner;
      continue;
    }
    const place = folder.keys.indexOf(key);
    const entry = folder.first + place;
    const isOpen =
      place >= 0 && ["unknown", "slow"].includes(entries.kindOf(entry)) && !entries.has(entry, Trait.PassedOver);
    if (!isOpen) break;
    return at === path.length - 1 ? "name" : "nothing";
  }
  return "all";
}

export function mayStandIn(donor: Donor, fresh: Entries, { folder, entry }: Ranked): boolean {
  const { old } = donor;
  const known = knowledgeOf(fresh, [...folder.path, keyOf(folder, entry)]);
  if (known === "all") return false;
  if (known === "name" || donor.stands(entry)) return true;
  // Options that others declare stay until I drop the module that has them.
  const isOption = old.kindOf(entry) === "option" && !old.has(entry, Trait.DeclaredByMe);
  return folder.terrain === "options" && isOption && instancesAbove(folder).length === 0;
}
