/** Reads the attributes that a Nix program gives to `derivation`, in the order of their names, as Nix does. */

import type { Bytes } from "../base/bytes.ts";
import { Sym, type SymbolId } from "../base/symbols.ts";
import { NixError, traced } from "../errors/error.ts";
import { Coerce, coerceToText } from "../eval/coerce.ts";
import type { Evaluator } from "../evaluator.ts";
import { jsonToValue } from "../formats/from-json.ts";
import { valueToJson } from "../formats/to-json.ts";
import type { Method } from "../store/paths.ts";
import type { Attrs } from "../values/attrs.ts";
import { expectAttrs, expectBool, expectItems, expectPlainString, expectString } from "../values/expect.ts";
import { ContextCollector, textOf } from "../values/strings.ts";
import { force } from "../values/thunk.ts";
import type { Lazy } from "../values/value.ts";

export class Recipe {
  readonly collector = new ContextCollector();
  /** Sorted by name. */
  readonly env: [name: Bytes, value: Bytes][] = [];
  args: Bytes[] = [];
  builder: Bytes = "";
  system: Bytes = "";
  outputs: readonly Bytes[] = ["out"];
  outputHash: Bytes | null = null;
  outputHashAlgo: Bytes = "";
  /** Null leaves the default, which depends on the kind of output. */
  method: Method | null = null;
  /** Set where only a build can tell the outputs' paths. */
  floating: "__contentAddressed" | "__impure" | null = null;

  /** Adds a variable in its place, or replaces it. */
  setVariable(name: Bytes, value: Bytes): void {
    const { env } = this;
    let slot = env.length;
    while (slot > 0 && env[slot - 1][0] >= name) slot--;
    if (slot === env.length || env[slot][0] !== name) {
      for (let i = env.length; i > slot; i--) env[i] = env[i - 1];
    }
    env[slot] = [name, value];
  }
}

function disabledFeature(name: string): NixError {
  return new NixError(`experimental Nix feature '${name}' is disabled, and nixplore does not support it`);
}

function makeFloating(ev: Evaluator, recipe: Recipe, name: "__contentAddressed" | "__impure"): void {
  const feature = name === "__impure" ? "impure-derivations" : "ca-derivations";
  if (!ev.settings.features.includes(feature)) {
    const advice = `add '--extra-experimental-features ${feature}' to enable it`;
    throw new NixError(`experimental Nix feature '${feature}' is disabled; ${advice}`);
  }
  if (recipe.floating !== null) throw new NixError("derivation cannot be both content-addressed and impure");
  recipe.floating = name;
}

function parseMethod(mode: Bytes): Method {
  if (mode === "flat") return "flat";
  if (mode === "recursive" || mode === "nar") return "nar";
  if (mode === "text" || mode === "git") throw disabledFeature(mode === "text" ? "dynamic-derivations" : "git-hashing");
  throw new NixError(`invalid value '${mode}' for 'outputHashMode' attribute`);
}

function checkOutputs(outputs: readonly Bytes[]): readonly Bytes[] {
  outputs.forEach((output, i) => {
    if (outputs.indexOf(output) < i) throw new NixError(`duplicate derivation output '${output}'`);
    if (output === "drvPath") throw new NixError("invalid derivation output name 'drvPath'");
  });
  if (outputs.length === 0) throw new NixError("derivation cannot have an empty set of outputs");
  return outputs;
}

/** The attributes, apart from `outputs`, that mean something to Nix itself as well as to the builder. */
const SETTINGS = new Map<Bytes, (recipe: Recipe, text: Bytes) => unknown>([
  ["builder", (recipe, text) => (recipe.builder = text)],
  ["system", (recipe, text) => (recipe.system = text)],
  ["outputHash", (recipe, text) => (recipe.outputHash = text)],
  ["outputHashAlgo", (recipe, text) => (recipe.outputHashAlgo = text)],
  ["outputHashMode", (recipe, text) => (recipe.method = parseMethod(text))],
]);

function readVariable(ev: Evaluator, recipe: Recipe, name: Bytes, value: Lazy): void {
  const text = coerceToText(ev, value, recipe.collector, Coerce.Environment);
  if (name === "outputs")
    recipe.outputs = checkOutputs(text === "out" ? [text] : text.split(/[ \t\n\r]+/).filter(Boolean));
  else SETTINGS.get(name)?.(recipe, text);
  // Structured attributes written by hand are parsed and printed again.
  recipe.env.push([
    name,
    name === "__json" ? valueToJson(ev, expectAttrs(ev, jsonToValue(ev, text)), recipe.collector) : text,
  ]);
}

/** With `__structuredAttrs`, an attribute becomes a member of one JSON object instead of a variable. */
function readMember(ev: Evaluator, recipe: Recipe, name: Bytes, value: Lazy): Bytes {
  const member = `${valueToJson(ev, name, recipe.collector)}:${valueToJson(ev, value, recipe.collector)}`;
  if (name === "outputs")
    recipe.outputs = checkOutputs(expectItems(ev, value).map((output) => expectPlainString(ev, output)));
  else
    SETTINGS.get(name)?.(recipe, name === "builder" ? textOf(expectString(ev, value)) : expectPlainString(ev, value));
  return member;
}

export function readRecipe(ev: Evaluator, attrs: Attrs, drvName: Bytes): Recipe {
  const flag = (id: SymbolId): boolean => attrs.get(id) !== undefined && expectBool(ev, attrs.get(id) as Lazy);
  const members: Bytes[] | null = flag(Sym.__structuredAttrs) ? [] : null;
  const ignoresNulls = flag(Sym.__ignoreNulls);
  const recipe = new Recipe();
  const { names, slots } = attrs.shape.listing(ev.symbols);
  const { values } = attrs;
  let i = 0;
  try {
    for (; i < names.length; i++) {
      const name = names[i];
      const value = force(values[slots[i]]);
      if (name === "__ignoreNulls" || (ignoresNulls && value === null)) continue;
      if (name === "__contentAddressed" || name === "__impure") {
        if (expectBool(ev, value)) makeFloating(ev, recipe, name);
      } else if (name === "args") {
        recipe.args = expectItems(ev, value).map((item) =>
          coerceToText(ev, item, recipe.collector, Coerce.Environment),
        );
      } else if (members === null) readVariable(ev, recipe, name, value);
      else if (name !== "__structuredAttrs") members.push(readMember(ev, recipe, name, value));
    }
  } catch (error) {
    throw traced(
      error,
      `while evaluating attribute '${names[i]}' of derivation '${drvName}'`,
      attrs.shape.positionAt(slots[i]),
    );
  }
  if (members !== null) recipe.setVariable("__json", `{${members.join(",")}}`);
  return recipe;
}
