// Pairs the inputs of two derivations, and finds the changes that each makes itself.
//
// A changed input changes its store paths, and with them every text that mentions it. So before texts are compared, the
// right side's paths are replaced by those of their partners on the left: what differs then is a cause.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { once } from "../../../evaluator/base/once.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { jsonToValue } from "../../../evaluator/formats/from-json.ts";
import { valueToJson } from "../../../evaluator/formats/to-json.ts";
import { parseDrvName } from "../../../evaluator/formats/versions.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { ContextCollector } from "../../../evaluator/values/strings.ts";
import type { Lazy } from "../../../evaluator/values/value.ts";
import { readable } from "../../shared/text/escape.ts";
import { isDrvPath, stemOf, stemsIn, storeName } from "../recipes/settings.ts";
import { couple, type Features } from "./couples.ts";
import { agree, both, type Pair, SIDES, type Sides, settled } from "./pair.ts";
import type { Recipe, Shelf } from "./recipe.ts";
import { allNames } from "./sets.ts";
import { OTHER_CONTENTS, sourcePair } from "./sources.ts";
import { STORE_PATH, withoutHashes } from "./text.ts";

const packageName = (path: Bytes): string => parseDrvName(storeName(path)).name;

function onlyPairs(noun: string, only: Sides<Bytes[]>): Pair[] {
  return (["removed", "added"] as const).flatMap((change, side) =>
    only[side]
      .toSorted((a, b) => (storeName(a) < storeName(b) ? -1 : 1))
      .map((path): Pair => {
        const storePaths = both([0, 1], (each) => (each === side ? path : undefined));
        return settled(`${noun} ${storeName(path)}`, { change, storePaths });
      }),
  );
}

/** Where a derivation names each store path: the setting, and how many paths come before it there. */
function mentionsIn({ builder, args, env }: Recipe): Map<Bytes, string[]> {
  const mentions = new Map<Bytes, string[]>();
  for (const [name, text] of [["builder", builder], ["args", args.join(" ")], ...env]) {
    stemsIn(text).forEach((stem, at) => {
      mentions.set(stem, [...(mentions.get(stem) ?? []), `in ${name}`, `in ${name} at ${at}`]);
    });
  }
  return mentions;
}

/** Of several inputs with one name, such as `source` or the stages of a compiler, those most alike belong together. */
function inputFeatures(shelves: Sides<Shelf>, users: Sides<Recipe>): Features<Bytes> {
  const mentions = once(() => both(users, mentionsIn));
  return (path, side) => {
    const recipe = isDrvPath(path) ? shelves[side].recipe(path) : undefined;
    const uses = [...(recipe?.outputs.values() ?? [path])].flatMap((each) => mentions()[side].get(stemOf(each)) ?? []);
    const settings = [...(recipe?.env ?? [])].flatMap(([name, text]) =>
      withoutHashes(text)
        .split(name === "__json" ? ',"' : "\0")
        .map((piece) => `${name}=${piece}`),
    );
    const inputs = [...(recipe?.inputs.keys() ?? []), ...(recipe?.sources ?? [])];
    return [...uses, ...settings, ...inputs, ...inputs.map(storeName)];
  };
}

/** Paths that both sides have are left out. */
function withoutShared(paths: Sides<readonly Bytes[]>): Sides<Bytes[]> {
  const sets = both(paths, (side) => new Set(side));
  return both(SIDES, (side) => paths[side].filter((path) => !sets[1 - side].has(path)));
}

/** The builder, its arguments and its environment. Structured attributes are taken apart. */
function settingsOf(ev: Evaluator, recipe: Recipe, rewrite: (text: Bytes) => Bytes): Map<Bytes, Lazy> {
  const settings = new Map<Bytes, Lazy>([
    ["system", recipe.system],
    ["builder", rewrite(recipe.builder)],
    ["args", recipe.args.map(rewrite)],
  ]);
  for (const [name, text] of recipe.env) {
    const structured = name === "__json" ? attempt(() => jsonToValue(ev, rewrite(text))) : undefined;
    if (structured instanceof Attrs) for (const entry of structured.entries(ev.symbols)) settings.set(...entry);
    else if (!recipe.outputs.has(name)) settings.set(name, rewrite(text));
  }
  return settings;
}

function settingPairs(ev: Evaluator, [left, right]: Sides<Recipe>, partners: ReadonlyMap<Bytes, Bytes>): Pair[] {
  const asLeft = (text: Bytes): Bytes => text.replace(STORE_PATH, (path) => partners.get(path) ?? path);
  const settings = [settingsOf(ev, left, (text) => text), settingsOf(ev, right, asLeft)] as const;
  return allNames(...both(settings, (side) => [...side.keys()].sort()))
    .map((name) => ({ label: readable(name), values: both(settings, (side) => side.get(name)), manner: {} }))
    .filter(({ values }) => !agree(both(values, (value) => plainText(ev, value))));
}

/** A setting is a string, or came from JSON. */
function plainText(ev: Evaluator, value: Lazy | undefined): string | undefined {
  return value === undefined || typeof value === "string"
    ? value
    : `\0${valueToJson(ev, value, new ContextCollector())}`;
}

export interface RecipeChanges {
  /** What this derivation does differently itself. */
  readonly own: Pair[];
  /** The inputs that both have, and that build something else. */
  readonly changedInputs: Sides<Bytes>[];
  /** The inputs that give the same outputs in another way. Only a fixed output can start that. */
  readonly refetched: Sides<Bytes>[];
}

export function compareRecipes(ev: Evaluator, shelves: Sides<Shelf>, recipes: Sides<Recipe>): RecipeChanges {
  const products = (path: Bytes, side: 0 | 1): string =>
    [...(shelves[side].recipe(path)?.outputs.values() ?? [path])].join(" ");
  const likeness = (path: Bytes, side: 0 | 1): string =>
    withoutHashes([path, ...(shelves[side].recipe(path)?.env.values() ?? [])].join("\0"));
  const features = inputFeatures(shelves, recipes);
  const inputs = couple(
    withoutShared(both(recipes, (recipe) => [...recipe.inputs.keys()])),
    [products, likeness, storeName, packageName],
    features,
  );
  const sources = couple(withoutShared(both(recipes, (recipe) => recipe.sources)), [storeName], features);
  const partners = new Map(sources.couples.map(([left, right]) => [right, left]));
  for (const [left, right] of [
    recipes,
    ...inputs.couples.map((paths) => both(SIDES, (side) => shelves[side].recipe(paths[side]))),
  ]) {
    for (const [output, path] of right?.outputs ?? []) partners.set(path, left?.outputs.get(output) ?? path);
  }
  for (const [left, right] of inputs.couples) partners.set(right, left);
  const own = [
    ...onlyPairs("input", inputs.only),
    ...onlyPairs("source", sources.only),
    ...sources.couples.map((paths) => {
      const pair = sourcePair(shelves, `source ${storeName(paths[1])}`, paths);
      // An empty folder, say, is no file but changes the store path.
      return pair.verdict?.change === "same" ? settled(pair.label, OTHER_CONTENTS) : pair;
    }),
    ...settingPairs(ev, recipes, partners),
  ];
  const isSameProduct = (paths: Sides<Bytes>): boolean => agree(both(SIDES, (side) => products(paths[side], side)));
  const changedInputs = inputs.couples.filter((paths) => !isSameProduct(paths));
  return { own, changedInputs, refetched: inputs.couples.filter(isSameProduct) };
}
