// Sorts the parts that only one side has into those that are merely rebuilt, those that changed, and those that came or went.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { once } from "../../../evaluator/base/once.ts";
import { couple, groupBy, type Matching } from "../diff/couples.ts";
import { changesOf } from "../diff/derivations.ts";
import { both, type Pair, SIDES, type Sides, settled } from "../diff/pair.ts";
import type { Entry } from "../diff/report.ts";
import { OTHER_CONTENTS } from "../diff/sources.ts";
import { storeName } from "../recipes/settings.ts";
import type { Bench, PackageChange } from "./findings.ts";
import { nameAndVersion } from "./packages.ts";
import type { Mask } from "./side/mask.ts";
import { type Package, USES } from "./side/packages.ts";
import type { Novelty } from "./side/side.ts";

export interface Sorted extends Matching<Novelty> {
  readonly rebuilt: readonly Novelty[];
}

export function sortNovelties({ shelves }: Bench, novelties: Sides<readonly Novelty[]>, mask: Mask): Sorted {
  const likenesses = both(novelties, (side) => new Set(side.map(({ likeness }) => likeness)));
  const isAlike = ({ likeness }: Novelty): boolean => likenesses.every((side) => side.has(likeness));
  const features = ({ path, kind }: Novelty, side: 0 | 1): string[] => {
    const texts =
      kind === "source" ? [shelves[side].text(path) ?? ""] : [...(shelves[side].recipe(path)?.env.values() ?? [])];
    return texts.flatMap((text) => mask(text).split(/\n|\\n|,"/));
  };
  // Downloads that belong to a package are told of with it, and hundreds of them are named `source`.
  const isTold = ({ kind, isNear }: Novelty): boolean => isNear || (kind !== "download" && kind !== "source");
  const changed = both(novelties, (side) => side.filter((part) => !isAlike(part) && isTold(part)));
  const keys = [({ name }: Novelty) => name, ({ name }: Novelty) => nameAndVersion(name).name].map(
    (key) => (part: Novelty) => `${part.kind} ${key(part)}`,
  );
  const rebuilt = novelties[1].filter((part) => isAlike(part) && part.kind !== "source");
  return { ...couple(changed, keys, features), rebuilt };
}

/** What a derivation does differently itself, which of its downloads are others, and which inputs have another version. */
export function detailsOf(bench: Bench, paths: Sides<Bytes>): Entry[] {
  const { own, changedInputs } = changesOf(bench.ev, bench.shelves, paths);
  const inputs = changedInputs.flatMap((inputs): Pair[] => {
    const [old, now] = both(inputs, storeName);
    const isDownload = SIDES.every((side) => bench.shelves[side].recipe(inputs[side])?.isFixed);
    const label = `${isDownload ? "download" : "input"} ${now}`;
    if (old === now) return isDownload ? [settled(label, OTHER_CONTENTS)] : [];
    return isDownload || own.length === 0 ? [settled(label, { change: "changed", summary: `was ${old}` })] : [];
  });
  return [...inputs, ...own].flatMap((pair) => bench.entriesOf(pair, pair.label));
}

/** The table, with details where a version became another, and with the packages that changed under the same name. */
export function withChangedPackages(
  bench: Bench,
  table: readonly PackageChange[],
  couples: readonly Sides<Novelty>[],
  packages: readonly Package[],
): PackageChange[] {
  const nearestFirst = couples
    .filter(([, { kind, isNear }]) => kind === "package" || (kind === "file" && !isNear))
    .sort(([, a], [, b]) => a.depth - b.depth);
  const uses = groupBy(packages, ({ name }) => name);
  const listed = new Map(table.map((row) => [row.name, row]));
  const changed = new Map<string, PackageChange>();
  for (const [old, now] of nearestFirst) {
    const { name, version } = nameAndVersion(now.name);
    const details = once(() => detailsOf(bench, [old.path, now.path]));
    const row = listed.get(name);
    if (old.name !== now.name) {
      if (row && !row.details) listed.set(name, { ...row, details });
    } else if (!changed.has(now.name)) {
      const versions = version ? [version] : [];
      const use =
        USES.find((each) => uses.get(now.name)?.some(({ use }) => use === each)) ??
        (now.depth === 0 ? "direct" : "build");
      changed.set(now.name, {
        name,
        change: "changed",
        before: versions,
        after: versions,
        use,
        depth: now.depth,
        details,
      });
    }
  }
  return [...listed.values(), ...changed.values()];
}
