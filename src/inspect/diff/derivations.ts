// Two derivations differ by what they do differently themselves, and by the root causes among their dependencies:
// those, however deep, that do something differently themselves. What only passes a change on is left out.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { Sym } from "../../../evaluator/base/symbols.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import { isString, textOf } from "../../../evaluator/values/strings.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import { storeName } from "../recipes/settings.ts";
import { errorSummary } from "../values/messages.ts";
import { textAttribute } from "../values/read.ts";
import { compareRecipes, type RecipeChanges } from "./inputs.ts";
import {
  agree,
  both,
  bothAre,
  type Manner,
  type Pair,
  type Parts,
  SAME,
  SIDES,
  type Sides,
  settled,
  type Verdict,
} from "./pair.ts";
import { type Recipe, type Shelf, shelfOf } from "./recipe.ts";
import { BLANK_STEM } from "./text.ts";

const known = new WeakMap<Shelf, Map<string, RecipeChanges>>();

const changed = (summary: string): Verdict => ({ change: "changed", summary });

export function changesOf(ev: Evaluator, shelves: Sides<Shelf>, paths: Sides<Bytes>): RecipeChanges {
  const cache = known.get(shelves[0]) ?? new Map<string, RecipeChanges>();
  known.set(shelves[0], cache);
  const recipes = bothAre(
    both(SIDES, (side) => shelves[side].recipe(paths[side])),
    (recipe): recipe is Recipe => recipe !== undefined,
  );
  const changes =
    cache.get(paths.join()) ??
    (recipes ? compareRecipes(ev, shelves, recipes) : { own: [], changedInputs: [], refetched: [] });
  cache.set(paths.join(), changes);
  // What a fixed output is made with cannot change it.
  return recipes?.every(({ isFixed }) => isFixed) ? { ...changes, changedInputs: [] } : changes;
}

function causePair(paths: Sides<Bytes>, through: readonly string[], own: Pair[]): Pair {
  const [left, right] = both(paths, storeName);
  const way = through.length > 3 ? [through[0], "…", through.at(-1)] : through;
  const summary = [
    ...(left === right ? [] : [`was ${left}`]),
    ...(way.length > 0 ? [`through ${way.join(" → ")}`] : []),
  ];
  const parts = (): Parts => ({ pairs: own, same: 0 });
  const identity = [`cause ${paths[0]}`, paths[1]] as const;
  const verdict: Verdict = { change: "changed", summary: summary.join(", "), parts, identity, storePaths: paths };
  return settled(`input ${right}`, verdict);
}

function refetchPair([, path]: Sides<Bytes>): Pair {
  const verdict = changed("gives the same output; only the way that sources are fetched differs");
  return settled(`input ${storeName(path)}`, verdict);
}

/** A closure often has several derivations of one name, such as the stages of a bootstrap. */
function numbered(pairs: readonly Pair[]): Pair[] {
  const counts = new Map<string, number>();
  return pairs.map((pair) => {
    const count = (counts.get(pair.label) ?? 0) + 1;
    counts.set(pair.label, count);
    return count === 1 ? pair : { ...pair, label: `${pair.label} (${count})` };
  });
}

function derivationParts(ev: Evaluator, shelves: Sides<Shelf>, top: Sides<Bytes>): Parts {
  const { own, changedInputs, refetched } = changesOf(ev, shelves, top);
  const pairs = [...own];
  const seen = new Set<string>();
  const queue = changedInputs.map((paths) => ({ paths, through: [] as string[] }));
  for (const { paths, through } of queue) {
    ev.tick();
    if (seen.has(paths.join())) continue;
    seen.add(paths.join());
    const changes = changesOf(ev, shelves, paths);
    if (changes.own.length > 0 || changes.changedInputs.length === 0)
      pairs.push(causePair(paths, through, changes.own));
    for (const input of changes.changedInputs) queue.push({ paths: input, through: [...through, storeName(paths[1])] });
  }
  return { pairs: numbered(pairs.length > 0 ? pairs : refetched.map(refetchPair)), same: 0 };
}

/** Undefined for sets that only look like derivations: they are compared as sets. */
export function derivationVerdict(ev: Evaluator, drvs: Sides<Attrs>, manner: Manner): Verdict | undefined {
  const names = both(drvs, (drv) => textAttribute(ev, drv, "name"));
  const { byName, usedOnly, mask = (text) => text, shelves = [shelfOf(ev), shelfOf(ev)] } = manner;
  if (byName && agree(both(names, (name) => name && mask(`${BLANK_STEM}${name}`)))) return SAME;
  const summary = agree(names) ? `another build of ${names[0]}` : `${names[0]} → ${names[1]}`;
  if (usedOnly) return changed(summary);
  const found = both(drvs, (drv) => attempt(() => force(drv.get(Sym.drvPath) ?? null)));
  if (found.some((path) => path instanceof NixError)) {
    const [left, right] = both(found, (path) =>
      path instanceof NixError ? `error: ${errorSummary(path)}` : undefined,
    );
    if (left === right) return agree(names) ? SAME : changed(summary);
    return changed(`${left ?? names[0]} → ${right ?? names[1]}`);
  }
  const [left, right] = both(found, (path) => (path instanceof NixError || !isString(path) ? undefined : textOf(path)));
  if (left === undefined || right === undefined) return undefined;
  const outputs = both(drvs, (drv) => textAttribute(ev, drv, "outputName"));
  const output = `output ${outputs[0]} → ${outputs[1]}`;
  if (left === right) return agree(outputs) ? SAME : changed(output);
  if (!shelves[0].recipe(left) || !shelves[1].recipe(right)) return undefined;
  const parts = (): Parts => derivationParts(ev, shelves, [left, right]);
  return {
    ...changed(agree(outputs) ? summary : `${summary}, ${output}`),
    identity: [left, right],
    storePaths: [left, right],
    parts,
  };
}
