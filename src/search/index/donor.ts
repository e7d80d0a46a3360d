// An index from before a change gives a new one all that the change cannot have touched, folder by folder as the new
// one learns of them. That is every finding whose part of the record stands. After an edit to my own files, which a
// module system reads before anything else, it is also what others declare there, as long as I leave it alone.
import { type Entries, type Folder, keyOf, listingOf } from "./entries.ts";
import { type Finding, type Key, type Listing, NO_PART, type Report, Trait } from "./findings.ts";

/** The old folder at a new one's path. */
interface Pair {
  readonly old: Folder;
  /** Whether it and those above it have their options from the same places as before. */
  readonly isAlike: boolean;
}

const hasOptions = ({ terrain }: Folder): boolean => terrain === "options" || terrain === "instances";

export class Donor {
  /** Whether a finding was given without its part. */
  hasGivenFixed = false;

  private readonly pairs: (Pair | undefined)[] = [];
  private readonly spoiled: ReadonlySet<number>;

  constructor(
    readonly old: Entries,
    spoiled: readonly number[],
    /** Whether nothing but my own files has changed. */
    readonly isOnlyMine: boolean,
  ) {
    this.spoiled = new Set([NO_PART, ...spoiled]);
  }

  /** Undefined unless the root's listing stands. */
  get root(): Listing | undefined {
    const [root] = this.old.folders;
    return root && !this.spoiled.has(root.part ?? NO_PART) ? listingOf(root) : undefined;
  }

  stands(entry: number): boolean {
    return !this.spoiled.has(this.old.columns.part[entry]);
  }

  /** Enters what it has for the folders that `entries` has gained, and for those that this brings. */
  give(entries: Entries): Report[] {
    const reports: Report[] = [];
    while (this.pairs.length < entries.folders.length) {
      const folder = entries.folders[this.pairs.length];
      const pair = this.pairOf(folder);
      this.pairs.push(pair);
      const report = pair && this.reportFor(folder, pair);
      if (!report?.places.length) continue;
      entries.add(report);
      reports.push(report);
    }
    return reports;
  }

  private pairOf(folder: Folder): Pair | undefined {
    const { parent, entry, basis } = folder;
    const above = parent && this.pairs[parent.id];
    const old = parent ? above?.old.subfolders.get(keyOf(parent, entry)) : this.old.folders[0];
    if (old?.terrain !== folder.terrain || old.isMarked !== folder.isMarked) return undefined;
    const isSame = !hasOptions(folder) || (basis !== undefined && basis === old.basis);
    return { old, isAlike: isSame && (above?.isAlike ?? this.isOnlyMine) };
  }

  private reportFor(folder: Folder, { old, isAlike }: Pair): Report {
    const oldPlaces =
      old.shape === folder.shape ? undefined : new Map<Key, number>(old.keys.map((key, at) => [key, at]));
    const [places, findings]: [number[], Finding[]] = [[], []];
    for (const [place, key] of folder.keys.entries()) {
      const oldPlace = oldPlaces ? oldPlaces.get(key) : place;
      if (oldPlace === undefined) continue;
      const entry = old.first + oldPlace;
      const stands = this.stands(entry);
      if (!stands && !(isAlike && this.old.has(entry, Trait.Fixed) && !folder.own?.includes(key))) continue;
      this.hasGivenFixed ||= !stands;
      const [finding, inner] = [this.old.findingOf(entry), old.subfolders.get(key)];
      places.push(place);
      findings.push(
        stands && !inner
          ? finding
          : { ...finding, part: stands ? finding.part : NO_PART, listing: inner && listingOf(inner) },
      );
    }
    return { path: folder.path, places, findings };
  }
}
