// Where an index lives. Its name stands for all that bears on the values and that evaluation does not ask the host for.
import { hash } from "node:crypto";
import { join } from "node:path";
import { version } from "../../../package.json";
import { pruneFolder } from "../../host/files/prune.ts";
import { cacheFolder } from "../../runtime/folders.ts";
import type { SearchRoot } from "../../shared/search/types.ts";
import { searchPathOf } from "../../target/search-path.ts";
import { configurationOf } from "../../target/settings.ts";
import { Journal } from "./journal.ts";

/** Raise it when the journal's contents change their meaning. */
const FORMAT = 4;
const MOST_BYTES = 300 * 2 ** 20;
const MOST_FILES = 200;

const indexFolder = (): string => join(cacheFolder(), "search");

/** Most targets mean the same from any folder, and then share one index. */
function dependsOnCwd({ spec, base }: SearchRoot, searchPath: readonly string[]): boolean {
  const { target, args, overrideInputs } = spec;
  const refs = [...overrideInputs.map(([, ref]) => ref), ...(target.kind === "flake" ? [target.ref] : [])];
  const isAnchored = (entry: string): boolean => /^([^=]*=)?(\/|channel:|flake:\w|https?:)/.test(entry);
  const hasExpression = base.origin !== undefined || base.steps.some(({ kind }) => kind === "apply");
  return (
    target.kind === "expr" ||
    hasExpression ||
    args.some(({ kind }) => kind === "expr") ||
    refs.some((ref) => !/^(\/|[\w-]+(\/|$)|(github|gitlab|sourcehut):|[\w+]+:\/)/.test(ref)) ||
    !searchPath.every(isAnchored)
  );
}

export function journalOf(root: SearchRoot): Journal {
  const { target, cwd, includes, args, overrideInputs, features, impure, useCache, updateInputs, commit } = root.spec;
  const { origin, steps } = root.base;
  const configuration = configurationOf(root.spec);
  const isSystem = "isSystem" in target && target.isSystem === true;
  const searchPath = searchPathOf(includes, isSystem, configuration).map(({ prefix, path }) => `${prefix}=${path}`);
  const settings = [
    target,
    includes,
    args,
    overrideInputs,
    features,
    impure,
    updateInputs,
    commit,
    origin,
    steps,
    root.isFromStart === true,
  ];
  const machine = [
    process.arch,
    process.platform,
    configuration.key(),
    searchPath,
    dependsOnCwd(root, searchPath) && cwd,
  ];
  const identity = hash("sha256", JSON.stringify([FORMAT, version, settings, machine]), "hex").slice(0, 32);
  return new Journal(useCache ? join(indexFolder(), identity) : undefined, identity);
}

/** Removes the indexes that were used longest ago. A search that has one open goes on unharmed. */
export function pruneIndexes(): void {
  try {
    pruneFolder(indexFolder(), { bytes: MOST_BYTES, files: MOST_FILES });
  } catch {
    // A cache that cannot be listed or changed is not growing either.
  }
}
