// Which folders are worth describing. A folder that is not keeps its names in the index, and nothing below them.
import type { Entries, Folder } from "../index/entries.ts";
import { INNER, type Report } from "../index/findings.ts";

const DEEPEST = 32;
const MOST_ENTRIES = 2_000_000;
const MOST_DATA = 200_000;
/** For folders that have the names of one above them. Real trees do that too, but endless values do nothing else. */
const MOST_RECURSIVE = 10_000;
/** A package set of this size is taken for a whole nixpkgs, of which `pkgsCross` has dozens. */
const WHOLE_SET = 20_000;
const MOST_WHOLE_SETS = 2;
const SMALLEST_TWIN = 8;
const TWIN_OVERLAP = 0.75;

export type Wish = "wanted" | "repeat" | "too much";

export const startsPackages = (folder: Folder): boolean =>
  folder.terrain === "packages" && folder.parent?.terrain !== "packages";

const isWhole = (folder: Folder): boolean => startsPackages(folder) && folder.keys.length >= WHOLE_SET;

/** The same for `coqPackages` and `coqPackages_8_20`. */
const familyOf = ({ path }: Folder): string => JSON.stringify(path).replace(/[\d_]/g, "");

function isRecursive(folder: Folder): boolean {
  for (let above = folder.parent; above; above = above.parent) if (above.shape === folder.shape) return true;
  return false;
}

export class Bounds {
  private data = 0;
  private recursive = 0;
  /** For each name in a package set, the first few described folders that have it. */
  private readonly owners = new Map<number, Folder[]>();
  private readonly families = new Set<string>();

  constructor(private readonly entries: Entries) {}

  /** Ask once for each folder, the best first: of several versions of a set, only the first is wanted. */
  wants(folder: Folder): Wish {
    if (folder.terrain === "packages") {
      if ((!folder.isMarked || isWhole(folder)) && this.isTwin(folder)) return "repeat";
      this.own(folder);
    }
    if (folder.terrain === "instances" || !isRecursive(folder)) return "wanted";
    if (folder.terrain === "options" && folder.placeholders === undefined) return "wanted";
    if (folder.isTemplate) return "repeat";
    this.recursive += folder.keys.length;
    return this.recursive <= MOST_RECURSIVE ? "wanted" : "too much";
  }

  /** Ask before describing `count` more children of a wanted folder. */
  allows(folder: Folder, count: number): boolean {
    if (folder.terrain === "data") this.data += count;
    const isTooMuch = this.entries.count > MOST_ENTRIES || (folder.terrain === "data" && this.data > MOST_DATA);
    return !isTooMuch && folder.path.filter((key) => key !== INNER).length < DEEPEST;
  }

  /** `report` without the listings of whole package sets, beyond the first few. */
  withoutCopies(report: Report): Report {
    if (this.entries.folderAt(report.path)?.terrain !== "data") return report;
    let count: number | undefined;
    const findings = report.findings.map((finding) => {
      const { terrain, keys } = finding.listing ?? {};
      if (terrain !== "packages" || typeof keys !== "object" || keys.length < WHOLE_SET) return finding;
      count = (count ?? this.entries.folders.filter(isWhole).length) + 1;
      return count <= MOST_WHOLE_SETS ? finding : { kind: "copy" as const, title: finding.title };
    });
    return { ...report, findings };
  }

  private namesIn(folder: Folder): Int32Array {
    return this.entries.columns.name.subarray(folder.first, folder.first + folder.keys.length);
  }

  /** Notes a package set as described, so that its other versions are not. */
  own(folder: Folder): void {
    this.families.add(familyOf(folder));
    for (const name of this.namesIn(folder)) {
      const owners = this.owners.get(name);
      if (!owners) this.owners.set(name, [folder]);
      else if (owners.length < 4) owners.push(folder);
    }
  }

  /** Whether a described set has its name but for the version, or is of like size and has most of its names. */
  private isTwin(folder: Folder): boolean {
    const size = folder.keys.length;
    if (this.families.has(familyOf(folder))) return true;
    if (size < SMALLEST_TWIN) return false;
    const shared = new Map<Folder, number>();
    for (const name of this.namesIn(folder)) {
      for (const owner of this.owners.get(name) ?? []) shared.set(owner, (shared.get(owner) ?? 0) + 1);
    }
    return [...shared].some(([owner, count]) => count >= size * TWIN_OVERLAP && owner.keys.length < size * 3);
  }
}
