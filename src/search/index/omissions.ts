// What an index does not cover, and where, for a command to warn of.
import { showSelector } from "../../shared/selectors/format.ts";
import { ROOT } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { escapeText } from "../../shared/text/escape.ts";
import type { Entries, Folder } from "./entries.ts";
import { below, holdsHosts, type Key, Trait } from "./findings.ts";

const MOST_PLACES = 3;

const WORDING = {
  blocked: (count: number) => `did not search ${counted(count, "value")} that would need a download or a build`,
  failed: (count: number) => `did not search ${counted(count, "configuration")} that failed (-A shows why)`,
  slow: (count: number) => `did not search ${counted(count, "value")} that took too much time or memory`,
  foreign: (count: number) => `did not search ${counted(count, "package set")} or the like inside a configuration`,
  instances: (count: number) => `could not list what ${counted(count, "option")} held, in time or without a build`,
  large: () => "did not search all of what is too deep or too large (-A starts further down)",
};

type Reason = keyof typeof WORDING;

function reasonFor(entries: Entries, folder: Folder, entry: number): Reason | undefined {
  const { terrain } = folder;
  const kind = entries.kindOf(entry);
  if (kind === "blocked") return "blocked";
  if (entries.has(entry, Trait.LeftOut)) {
    if (entries.has(entry, Trait.PassedOver)) return "large";
    return kind === "copy" ? "foreign" : "instances";
  }
  // A package set always has some that fail or never end, and those are still found by their names.
  if (terrain === "packages" || terrain === "library") return undefined;
  if (kind === "slow" || kind === "endless") return "slow";
  return kind === "error" && hasHosts(folder) ? "failed" : undefined;
}

/** A child that fails there is a module system, or its options. */
const hasHosts = ({ terrain, path }: Folder): boolean => terrain === "system" || holdsHosts(path);

export function countFailedHosts(entries: Entries): number {
  const kindsIn = ({ keys, first }: Folder): string[] => keys.map((_, place) => entries.kindOf(first + place));
  return entries.folders
    .filter(hasHosts)
    .flatMap(kindsIn)
    .filter((kind) => kind === "error").length;
}

/** Of many paths, those that part in the same way stand for each other by their common start. */
function gathered(paths: readonly (readonly Key[])[]): (readonly Key[])[] {
  if (paths.length <= MOST_PLACES) return [...paths];
  const starts = new Map<string, readonly Key[]>();
  const shared = (a: readonly Key[], b: readonly Key[]): readonly Key[] => {
    const end = a.findIndex((key, at) => key !== b[at]);
    return end < 0 ? a : a.slice(0, end);
  };
  const depth = paths.reduce(shared).length + 1;
  for (const path of paths) {
    const key = JSON.stringify(path.slice(0, depth));
    starts.set(key, shared(starts.get(key) ?? path, path));
  }
  return [...starts.values()];
}

/** A line for each reason. */
export function omissionsOf(entries: Entries): string[] {
  const paths = new Map<Reason, Key[][]>();
  for (const folder of entries.folders) {
    for (let place = 0; place < folder.keys.length; place++) {
      const reason = reasonFor(entries, folder, folder.first + place);
      if (reason === undefined) continue;
      if (!paths.has(reason)) paths.set(reason, []);
      paths.get(reason)?.push(reason === "large" ? [...folder.path] : [...folder.path, folder.keys[place]]);
    }
  }
  const base = entries.folders[0]?.base ?? ROOT;
  return [...paths].map(([reason, all]) => {
    const places = gathered(all);
    const names = places.slice(0, MOST_PLACES).map((path) => escapeText(showSelector(below(base, path))) || "the root");
    const more = places.length > MOST_PLACES ? ` and ${places.length - MOST_PLACES} more` : "";
    return `${WORDING[reason](all.length)}: ${names.join(", ")}${more}`;
  });
}
