/** `derivation`: from a set of attributes to a derivation in the store, and to the set that stands for it. */

import type { Bytes } from "../base/bytes.ts";
import { type Context, ContextElement, ContextString, contextLeaves } from "../base/context.ts";
import { Sym } from "../base/symbols.ts";
import { NixError, traced } from "../errors/error.ts";
import { native } from "../eval/expr.ts";
import type { Evaluator } from "../evaluator.ts";
import {
  type Derivation,
  type InputDerivation,
  mergeInputs,
  type Output,
  sortedAndDistinct,
} from "../store/derivation.ts";
import { floatingOutputs, outputText, variableOf } from "../store/floating.ts";
import { isAlgorithm, parseHashOrEmpty, printHash } from "../store/hash.ts";
import { fixedOutputPath, methodAndAlgorithm, nameFault } from "../store/paths.ts";
import { Attrs, AttrsBuilder, makeAttrs } from "../values/attrs.ts";
import { expectAttr, expectAttrs, expectItems, expectPlainString } from "../values/expect.ts";
import type { Builtin } from "../values/functions.ts";
import { shapeOf } from "../values/shape.ts";
import { defer, deferEach, force, Thunk } from "../values/thunk.ts";
import { update } from "../values/update.ts";
import type { Lazy, Value } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";
import { type Recipe, readRecipe } from "./derivation-attrs.ts";

/** The context of a derivation's attributes says what it needs. A `drvPath` in it brings that derivation's whole closure. */
function inputsOf(
  { store }: Evaluator,
  context: Context | null,
): Pick<Derivation, "inputDerivations" | "inputSources"> {
  const sources: Bytes[] = [];
  const derivations: InputDerivation[] = [];
  for (const { kind, path, output } of contextLeaves(context)) {
    if (kind === "output") derivations.push([path, [output]]);
    else if (kind === "path") sources.push(path);
    else {
      for (const member of store.closure(path)) {
        sources.push(member);
        if (member.endsWith(".drv"))
          derivations.push([member, store.derivation(member).outputs.map(({ name }) => name)]);
      }
    }
  }
  return { inputSources: sortedAndDistinct(sources), inputDerivations: mergeInputs(derivations) };
}

/** A fixed output's path is known at once. The others are left empty for the store to work out. */
function outputsOf(ev: Evaluator, recipe: Recipe, drvName: Bytes): Output[] {
  const { outputs, outputHash, outputHashAlgo, floating } = recipe;
  const method = recipe.method ?? (outputHash === null ? "nar" : "flat");
  if (outputHash === null && floating !== null) {
    const algorithm = isAlgorithm(outputHashAlgo) ? outputHashAlgo : "sha256";
    return floatingOutputs(outputs, floating === "__impure", method, algorithm);
  }
  if (outputHash === null) return outputs.toSorted().map((name) => ({ name, path: "", hashAlgorithm: "", hash: "" }));
  if (outputs.length !== 1 || outputs[0] !== "out")
    throw new NixError("multiple outputs are not supported in fixed-output derivations");
  const hash = parseHashOrEmpty(outputHash, isAlgorithm(outputHashAlgo) ? outputHashAlgo : undefined, (text) =>
    ev.warn(text),
  );
  const path = fixedOutputPath(drvName, method, hash);
  return [{ name: "out", path, hashAlgorithm: methodAndAlgorithm(method, hash), hash: printHash(hash, "base16") }];
}

/** Returns the derivation's path. */
function instantiate(ev: Evaluator, attrs: Attrs, name: Bytes): Bytes {
  const fault = nameFault(name);
  if (fault !== null) throw new NixError(`invalid derivation name: ${fault}. Please pass a different 'name'.`);
  const recipe = readRecipe(ev, attrs, name);
  const { system, builder, args, env } = recipe;
  if (builder === "") throw new NixError("required attribute 'builder' missing");
  if (system === "") throw new NixError("required attribute 'system' missing");
  if (name.endsWith(".drv")) {
    throw new NixError("derivation names are allowed to end in '.drv' only if they produce a single derivation file");
  }
  const outputs = outputsOf(ev, recipe, name);
  for (const output of outputs) recipe.setVariable(output.name, variableOf(output));
  const { inputDerivations, inputSources } = inputsOf(ev, recipe.collector.context);
  return ev.store.addDerivation(name, { outputs, inputDerivations, inputSources, system, builder, args, env });
}

/** `drvPath`, and each output's path under its name. */
function pathsOf(ev: Evaluator, drvPath: Bytes): Attrs {
  const builder = new AttrsBuilder();
  builder.add(Sym.drvPath, new ContextString(drvPath, new ContextElement("allOutputs", drvPath)));
  for (const output of ev.store.derivation(drvPath).outputs) {
    const [name, path] = [output.name, outputText(drvPath, output)];
    builder.add(ev.symbols.intern(name), new ContextString(path, new ContextElement("output", drvPath, name)));
  }
  return builder.finish();
}

function derivationStrict(ev: Evaluator, attrs: Attrs): Attrs {
  const name = expectPlainString(ev, expectAttr(ev, attrs, "name"));
  const { observer } = ev;
  observer?.enterDerivation?.(name, attrs);
  let paths: Attrs | undefined;
  try {
    paths = pathsOf(ev, instantiate(ev, attrs, name));
    return paths;
  } catch (error) {
    throw traced(error, `while evaluating derivation '${name}'`, attrs.positionOf(Sym.name));
  } finally {
    if (observer?.enterDerivation) observer.leave(paths);
  }
}

const PER_OUTPUT = shapeOf(Sym.outPath, Sym.drvPath, Sym.type, Sym.outputName);

/** The set of the first output. Each output's set is `base` with its own paths and with all of its siblings. */
function outputSets(ev: Evaluator, base: Attrs, outputs: readonly Bytes[], paths: Lazy, drvAttrs?: Attrs): Value {
  if (outputs.length === 0) throw new NixError("derivation cannot have an empty set of outputs");
  const pathNamed = native((name: Bytes) => force(expectAttr(ev, expectAttrs(ev, paths), name)));
  const setOf = (output: Bytes): Attrs =>
    update(
      common,
      new Attrs(PER_OUTPUT, [new Thunk(pathNamed, output), new Thunk(pathNamed, "drvPath"), "derivation", output]),
    );
  const sets = deferEach(outputs, native(setOf));
  const shared = new AttrsBuilder();
  shared.add(Sym.all, sets);
  if (drvAttrs !== undefined) shared.add(Sym.drvAttrs, drvAttrs);
  for (let i = 0; i < outputs.length; i++) shared.add(ev.symbols.intern(outputs[i]), sets[i]);
  const common: Attrs = update(base, shared.finish());
  return force(sets[0]);
}

function derivation(ev: Evaluator, attrs: Attrs): Value {
  const given = attrs.get(Sym.outputs);
  const outputs = given === undefined ? ["out"] : expectItems(ev, given).map((output) => expectPlainString(ev, output));
  return outputSets(
    ev,
    attrs,
    outputs,
    defer(() => derivationStrict(ev, attrs)),
    attrs,
  );
}

/** What `import` gives for a `.drv` file. */
export function importDerivation(ev: Evaluator, drvPath: Bytes): Value {
  const { outputs, env } = ev.store.derivation(drvPath);
  const base = makeAttrs(ev.symbols, [["name", env.find(([name]) => name === "name")?.[1] ?? ""]]);
  return outputSets(
    ev,
    base,
    outputs.map(({ name }) => name),
    pathsOf(ev, drvPath),
  );
}

export const derivationBuiltins: Builtin[] = [
  builtin({
    name: "derivation",
    global: true,
    args: [arg.attrs("{ name, system, builder, args ?, outputs ?, ... }")],
    doc: "Describes a build: `builder` runs with `args`, and with every other attribute as an environment variable. The result has those attributes, `drvPath`, `outPath`, and a set for each output. Nothing is hashed until a path is needed.",
    run: derivation,
  }),
  builtin({
    name: "derivationStrict",
    global: true,
    args: [arg.attrs("{ name, system, builder, ... }")],
    doc: "The core of `derivation`: forces every attribute, and gives `drvPath` and the path of each output.",
    run: derivationStrict,
  }),
];
