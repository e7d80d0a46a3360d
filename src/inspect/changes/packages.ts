// The table of packages: which are upgraded, downgraded, added and removed, by the names of their derivations.
import { compareVersions, parseDrvName } from "../../../evaluator/formats/versions.ts";
import { groupBy } from "../diff/couples.ts";
import { both, type Sides } from "../diff/pair.ts";
import type { PackageChange } from "./findings.ts";
import { hasVersion } from "./side/closure.ts";
import { type Package, USES, type Use } from "./side/packages.ts";

const ORDER: readonly PackageChange["change"][] = ["upgraded", "downgraded", "changed", "added", "removed"];

export const nameAndVersion = (full: string): { name: string; version: string } =>
  hasVersion(full) ? parseDrvName(full) : { name: full, version: "" };

export const inTableOrder = (a: PackageChange, b: PackageChange): number =>
  USES.indexOf(a.use) - USES.indexOf(b.use) ||
  ORDER.indexOf(a.change) - ORDER.indexOf(b.change) ||
  (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1);

/** `1.2-vendor` and `1.2_fish-completions` are pieces of `1.2`, and no versions of their own. */
function versionsOf(packages: readonly Package[]): string[] {
  const versions = [...new Set(packages.map(({ name }) => nameAndVersion(name).version))];
  const isPiece = (version: string): boolean =>
    versions.some(
      (other) => other !== "" && version.startsWith(other) && /^[-_][a-z]/i.test(version.slice(other.length)),
    );
  return versions.filter((version) => !isPiece(version)).sort(compareVersions);
}

function changeOf(name: string, sides: Sides<readonly Package[]>, use: Use): PackageChange | undefined {
  const [old, now] = both(sides, versionsOf);
  const [lost, won] = [old.filter((each) => !now.includes(each)), now.filter((each) => !old.includes(each))];
  if (lost.length + won.length === 0) return undefined;
  // A bootstrap may keep a version that all else has left. Then there are fewer builds of it.
  const growth = (version: string): number => {
    const builds = both(sides, (side) => side.filter((each) => nameAndVersion(each.name).version === version).length);
    return builds[1] - builds[0];
  };
  const before = lost.length > 0 ? lost : old.filter((each) => growth(each) < 0);
  const after = won.length > 0 ? won : now.filter((each) => growth(each) > 0);
  const [gone, come] = [before.at(-1), after.at(-1)];
  const change =
    gone === undefined
      ? "added"
      : come === undefined
        ? "removed"
        : compareVersions(gone, come) > 0
          ? "downgraded"
          : "upgraded";
  const depth = Math.min(...sides.flat().map((each) => each.depth));
  return { name, change, before: before.filter(Boolean), after: after.filter(Boolean), use, depth };
}

/** To install a package that something was already built with is to add it. */
export function packageTable(packages: Sides<readonly Package[]>): PackageChange[] {
  const groups = both(packages, (side) => groupBy(side, ({ name }) => nameAndVersion(name).name));
  return [...new Set([...groups[0].keys(), ...groups[1].keys()])]
    .flatMap((name) => {
      const changes = USES.map((use, rank) => {
        const within = both(groups, (side) => side.get(name)?.filter((each) => USES.indexOf(each.use) <= rank) ?? []);
        return changeOf(name, within, use);
      });
      return changes.find(Boolean) ?? [];
    })
    .sort(inTableOrder);
}
