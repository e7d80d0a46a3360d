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
import { errorSummary } from "../values/messages.ts";
import { textAttribute } from "../values/read.ts";
import { compareRecipes, type RecipeChanges } from "./inputs.ts";
import { agree, both, bothAre, type Pair, type Parts, SAME, type Sides, type Verdict } from "./pair.ts";
import { type Recipe, readRecipe, storeName } from "./recipe.ts";

const known = new WeakMap<Evaluator, Map<string, RecipeChanges>>();

const changed = (summary: string): Verdict => ({ change: "changed", summary });

function changesOf(ev: Evaluator, paths: Sides<Bytes>): RecipeChanges {
  const cache = known.get(ev) ?? new Map<string, RecipeChanges>();
  known.set(ev, cache);
  const recipes = bothAre(
    both(paths, (path) => readRecipe(ev, path)),
    (recipe): recipe is Recipe => recipe !== undefined,
  );
  const changes =
    cache.get(paths.join()) ?? (recipes ? compareRecipes(ev, recipes) : { own: [], changedInputs: [], refetched: [] });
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
  return { label: `input ${right}`, values: [undefined, undefined], manner: {}, verdict };
}

function refetchPair([, path]: Sides<Bytes>): Pair {
  const verdict = changed("gives the same output; only the way that sources are fetched differs");
  return { label: `input ${storeName(path)}`, values: [undefined, undefined], manner: {}, verdict };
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

function derivationParts(ev: Evaluator, top: Sides<Bytes>): Parts {
  const { own, changedInputs, refetched } = changesOf(ev, top);
  const pairs = [...own];
  const seen = new Set<string>();
  const queue = changedInputs.map((paths) => ({ paths, through: [] as string[] }));
  for (const { paths, through } of queue) {
    ev.tick();
    if (seen.has(paths.join())) continue;
    seen.add(paths.join());
    const changes = changesOf(ev, paths);
    if (changes.own.length > 0 || changes.changedInputs.length === 0)
      pairs.push(causePair(paths, through, changes.own));
    for (const input of changes.changedInputs) queue.push({ paths: input, through: [...through, storeName(paths[1])] });
  }
  return { pairs: numbered(pairs.length > 0 ? pairs : refetched.map(refetchPair)), same: 0 };
}

/** Undefined for sets that only look like derivations: they are compared as sets. */
export function derivationVerdict(ev: Evaluator, drvs: Sides<Attrs>, byName = false): Verdict | undefined {
  const names = both(drvs, (drv) => textAttribute(ev, drv, "name"));
  if (byName && agree(names)) return SAME;
  const summary = agree(names) ? `another build of ${names[0]}` : `${names[0]} → ${names[1]}`;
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
  if (!readRecipe(ev, left) || !readRecipe(ev, right)) return undefined;
  const parts = (): Parts => derivationParts(ev, [left, right]);
  return {
    ...changed(agree(outputs) ? summary : `${summary}, ${output}`),
    identity: [left, right],
    storePaths: [left, right],
    parts,
  };
}
