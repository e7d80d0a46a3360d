// Pairs the inputs of two derivations, and finds the changes that each makes itself.
//
// A changed input changes its store paths, and with them every text that mentions it. So before texts are compared, the
// right side's paths are replaced by those of their partners on the left: what differs then is a cause.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { jsonToValue } from "../../../evaluator/formats/from-json.ts";
import { valueToJson } from "../../../evaluator/formats/to-json.ts";
import { parseDrvName } from "../../../evaluator/formats/versions.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { ContextCollector } from "../../../evaluator/values/strings.ts";
import type { Lazy } from "../../../evaluator/values/value.ts";
import { readable } from "../../shared/text/escape.ts";
import { agree, both, type Pair, type Sides } from "./pair.ts";
import { type Recipe, readRecipe, storeName } from "./recipe.ts";
import { allNames } from "./sets.ts";
import { textVerdict, withoutHashes } from "./text.ts";

const STORE_PATH = /\/nix\/store\/[0-9a-z]{32}-[\w+.?=-]+/g;
const NOTHING = [undefined, undefined] as const;

interface Matching {
  readonly couples: Sides<Bytes>[];
  readonly only: Sides<Bytes[]>;
}

/** Couples paths by each key in turn; paths that both sides have are left out. */
function matchPaths([left, right]: Sides<readonly Bytes[]>, keys: readonly ((path: Bytes) => string)[]): Matching {
  const couples: Sides<Bytes>[] = [];
  let only: Sides<Bytes[]> = [[...left], [...right]];
  for (const key of [(path: Bytes): string => path, ...keys]) {
    const waiting = new Map<string, Bytes[]>();
    for (const path of only[1]) waiting.set(key(path), [...(waiting.get(key(path)) ?? []), path]);
    const unmatched = only[0].filter((path) => {
      const partner = waiting.get(key(path))?.shift();
      if (partner !== undefined && partner !== path) couples.push([path, partner]);
      return partner === undefined;
    });
    only = [unmatched, [...waiting.values()].flat()];
  }
  return { couples, only };
}

const packageName = (path: Bytes): string => parseDrvName(storeName(path)).name;

function onlyPairs(noun: string, only: Sides<Bytes[]>): Pair[] {
  return (["removed", "added"] as const).flatMap((change, side) =>
    only[side]
      .toSorted((a, b) => (storeName(a) < storeName(b) ? -1 : 1))
      .map((path): Pair => {
        const storePaths = both([0, 1], (each) => (each === side ? path : undefined));
        return { label: `${noun} ${storeName(path)}`, values: NOTHING, manner: {}, verdict: { change, storePaths } };
      }),
  );
}

function sourcePair(ev: Evaluator, paths: Sides<Bytes>): Pair {
  const [left, right] = both(paths, (path) => attempt(() => ev.files.read(path)));
  const label = `source ${storeName(paths[1])}`;
  const isText = !(left instanceof NixError || right instanceof NixError || left.includes(0) || right.includes(0));
  const texts = isText ? both([left, right], (bytes) => readable(bytes.toString("latin1"))) : undefined;
  if (texts && !agree(texts)) return { label, values: texts, manner: {}, verdict: textVerdict(texts) };
  return { label, values: NOTHING, manner: {}, verdict: { change: "changed", summary: "has other contents" } };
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

export function compareRecipes(ev: Evaluator, recipes: Sides<Recipe>): RecipeChanges {
  const products = (path: Bytes): string => [...(readRecipe(ev, path)?.outputs.values() ?? [path])].join(" ");
  // Of several inputs with one name, such as `source` or the stages of a compiler, those most alike belong together.
  const likeness = (path: Bytes): string => {
    const recipe = readRecipe(ev, path);
    return withoutHashes([path, ...(recipe?.env.values() ?? [])].join("\0"));
  };
  const inputs = matchPaths(
    both(recipes, (recipe) => [...recipe.inputs.keys()]),
    [products, likeness, storeName, packageName],
  );
  const sources = matchPaths(
    both(recipes, (recipe) => recipe.sources),
    [storeName],
  );
  const partners = new Map(sources.couples.map(([left, right]) => [right, left]));
  for (const [left, right] of [
    recipes,
    ...inputs.couples.map((paths) => both(paths, (path) => readRecipe(ev, path))),
  ]) {
    for (const [output, path] of right?.outputs ?? []) partners.set(path, left?.outputs.get(output) ?? path);
  }
  for (const [left, right] of inputs.couples) partners.set(right, left);
  const own = [
    ...onlyPairs("input", inputs.only),
    ...onlyPairs("source", sources.only),
    ...sources.couples.map((paths) => sourcePair(ev, paths)),
    ...settingPairs(ev, recipes, partners),
  ];
  const isSameProduct = (paths: Sides<Bytes>): boolean => agree(both(paths, products));
  const changedInputs = inputs.couples.filter((paths) => !isSameProduct(paths));
  return { own, changedInputs, refetched: inputs.couples.filter(isSameProduct) };
}
