// The options that changed: first those that the user set differently, then those that follow.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { parsePath } from "../../shared/selectors/parse.ts";
import { both, type Pair, SIDES, type Sides } from "../diff/pair.ts";
import type { Entry } from "../diff/report.ts";
import { withoutHashes } from "../diff/text.ts";
import type { Bench, OptionChange } from "./findings.ts";
import { askBoth } from "./link.ts";
import type { Mask } from "./side/mask.ts";
import type { OwnSetting } from "./side/side.ts";

export type Settings = Sides<ReadonlyMap<string, OwnSetting>>;

const isAtOrBelow = (path: string, above: string): boolean => `${path}.`.startsWith(`${above}.`);

function snapshotPair({ mirrors }: Bench, snapshots: Sides<string | undefined>, mask: (text: Bytes) => Bytes): Pair {
  const values = both(SIDES, (side) => mirrors[side].ofSnapshot(snapshots[side]));
  return { label: "", values, manner: { inConfig: true, byName: true, usedOnly: true, mask } };
}

/** Each with the value that its option ends up with, so that a new line shows the default that it replaces. */
export function ownOptions(bench: Bench, [before, after]: Settings, mask: Mask): OptionChange[] {
  const written = (setting: OwnSetting | undefined): string | undefined => setting && withoutHashes(setting.written);
  const differing = [...new Map([...before, ...after])]
    .filter(([path]) => written(before.get(path)) !== written(after.get(path)))
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const settings = differing.filter(
    ([path]) => !differing.some(([other]) => other !== path && isAtOrBelow(path, other)),
  );
  const paths = settings.map(([, { steps }]) => steps);
  const values = askBoth(bench.links, (link) => link.ask("valuesAt", paths));
  return settings.flatMap(([path, setting], at) => {
    const snapshots = both(values, (side) => side[at]);
    // One package that the user names is a choice of its version. Those of a list are upgraded with the rest.
    const isList = snapshots.some((json) => json?.startsWith('{"kind":"list"'));
    const entries = bench.entriesOf(snapshotPair(bench, snapshots, isList ? mask : withoutHashes), path);
    const isGone = !after.has(path);
    const place = isGone ? `was at ${setting.place}` : setting.place;
    const location = isGone ? undefined : setting.location;
    return entries.map((entry) => ({ entry: { ...entry, place }, steps: setting.steps, isOwn: true, location }));
  });
}

/** How many options a new service or user has says nothing about it. */
const withoutSize = (entry: Entry): Entry =>
  /^\{ [\d,]+ attributes \}$/.test(entry.summary) ? { ...entry, summary: "" } : entry;

/** Of the options that both systems read. One that only a single side reads has not changed, but come into use. */
export function otherOptions(
  bench: Bench,
  [before, after]: Sides<ReadonlyMap<string, string>>,
  own: readonly OptionChange[],
  mask: Mask,
): OptionChange[] {
  const isTold = (path: string): boolean =>
    own.some(({ entry }) => isAtOrBelow(path, entry.path) || isAtOrBelow(entry.path, path));
  return [...after].flatMap(([path, json]) => {
    const old = before.get(path);
    if (old === undefined || old === json || mask(old) === mask(json)) return [];
    const parsed = parsePath(path);
    const entries = bench.entriesOf(snapshotPair(bench, [old, json], mask), path);
    const steps = "steps" in parsed ? parsed.steps : [];
    return entries
      .filter((entry) => !isTold(entry.path))
      .map((entry) => ({ entry: withoutSize(entry), steps, isOwn: false }));
  });
}
