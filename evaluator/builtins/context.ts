/** Reading and changing the contexts of strings. */

import type { Bytes } from "../base/bytes.ts";
import { ContextElement, contextElements } from "../base/context.ts";
import { quoteName } from "../base/quote.ts";
import { NixError } from "../errors/error.ts";
import { Coerce, coerceToText } from "../eval/coerce.ts";
import type { Evaluator } from "../evaluator.ts";
import { isStorePath } from "../store/paths.ts";
import { type Attrs, makeAttrs } from "../values/attrs.ts";
import { expectAttrs, expectBool, expectItems, expectPlainString } from "../values/expect.ts";
import type { Builtin } from "../values/functions.ts";
import { ContextCollector, contextOf, type NixString } from "../values/strings.ts";
import type { Lazy, Value } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

function getContext(ev: Evaluator, string: NixString): Attrs {
  const uses = new Map<Bytes, Map<Bytes, Lazy>>();
  for (const { kind, path, output } of contextElements(contextOf(string))) {
    const use = uses.get(path) ?? new Map<Bytes, Lazy>();
    if (kind === "output") use.set("outputs", [...((use.get("outputs") ?? []) as Bytes[]), output].sort());
    else use.set(kind, true);
    uses.set(path, use);
  }
  return makeAttrs(
    ev.symbols,
    [...uses].map(([path, use]) => [path, makeAttrs(ev.symbols, use)]),
  );
}

function appendContext(ev: Evaluator, string: NixString, context: Attrs): NixString {
  const collector = new ContextCollector();
  const text = collector.take(string);
  for (const [path, lazyUse] of context.entries(ev.symbols)) {
    if (!isStorePath(path)) throw new NixError(`context key '${quoteName(path)}' is not a store path`);
    const use = expectAttrs(ev, lazyUse);
    const field = (name: Bytes, absent: Lazy): Lazy => {
      const value = use.lookUp(ev.symbols, name);
      return value === undefined ? absent : value;
    };
    const checkDerivation = (what: string): void => {
      if (!path.endsWith(".drv"))
        throw new NixError(
          `tried to add ${what} context of ${quoteName(path)}, which is not a derivation, to a string`,
        );
    };
    if (expectBool(ev, field("path", false))) collector.add(new ContextElement("path", path));
    if (expectBool(ev, field("allOutputs", false))) {
      checkDerivation("all-outputs");
      collector.add(new ContextElement("allOutputs", path));
    }
    for (const output of expectItems(ev, field("outputs", []))) {
      checkDerivation("derivation output");
      collector.add(new ContextElement("output", path, expectPlainString(ev, output)));
    }
  }
  return collector.finish(text);
}

/** Coerces a value to a string, and gives it the context that `change` makes of its elements. */
function mapContext(
  ev: Evaluator,
  value: Value,
  change: (elements: ContextElement[], text: Bytes) => ContextElement[],
): NixString {
  const before = new ContextCollector();
  const text = coerceToText(ev, value, before, Coerce.Interpolate);
  const after = new ContextCollector();
  for (const element of change(contextElements(before.context), text)) after.add(element);
  return after.finish(text);
}

function withAllOutputs(elements: ContextElement[], text: Bytes): ContextElement[] {
  if (elements.length !== 1) {
    throw new NixError(`context of string '${text}' must have exactly one element, but has ${elements.length}`);
  }
  const [{ kind, path, output }] = elements;
  if (kind === "output") {
    throw new NixError(
      `\`addDrvOutputDependencies\` can only act on derivations, not on a derivation output such as '${output}'`,
    );
  }
  if (!path.endsWith(".drv")) throw new NixError(`path '${path}' is not a derivation`);
  return [new ContextElement("allOutputs", path)];
}

const withoutAllOutputs = (elements: ContextElement[]): ContextElement[] =>
  elements.map((element) => (element.kind === "allOutputs" ? new ContextElement("path", element.path) : element));

export const contextBuiltins: Builtin[] = [
  builtin({
    name: "hasContext",
    args: [arg.string("string")],
    doc: "Whether `string` depends on any store object.",
    run: (_, string) => contextOf(string) !== null,
  }),
  builtin({
    name: "getContext",
    args: [arg.string("string")],
    doc: "What `string` depends on: for each store path, a set with `path`, `allOutputs` or `outputs`.",
    run: getContext,
  }),
  builtin({
    name: "appendContext",
    args: [arg.string("string"), arg.attrs("context")],
    doc: "`string` with more dependencies, given in the form that `getContext` returns.",
    run: appendContext,
  }),
  builtin({
    name: "unsafeDiscardStringContext",
    args: [arg.any("string")],
    doc: "The text of `string`, with no dependencies.",
    run: (ev, string) => coerceToText(ev, string, new ContextCollector(), Coerce.Interpolate),
  }),
  builtin({
    name: "unsafeDiscardOutputDependency",
    args: [arg.any("string")],
    doc: "Makes a `drvPath` depend on the `.drv` file alone, so that using it builds nothing.",
    run: (ev, string) => mapContext(ev, string, withoutAllOutputs),
  }),
  builtin({
    name: "addDrvOutputDependencies",
    args: [arg.any("string")],
    doc: "Undoes `unsafeDiscardOutputDependency`: the string depends on the derivation's outputs and inputs again.",
    run: (ev, string) => mapContext(ev, string, withAllOutputs),
  }),
];
