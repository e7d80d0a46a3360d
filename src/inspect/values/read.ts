// Forgiving reads of a value's parts: a card shows what it can, and one failing attribute spoils nothing else.

import { Sym } from "../../../evaluator/base/symbols.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isList, itemsOf } from "../../../evaluator/values/lists.ts";
import { isString, textOf } from "../../../evaluator/values/strings.ts";
import { force, peek } from "../../../evaluator/values/thunk.ts";
import type { Lazy, Value } from "../../../evaluator/values/value.ts";
import { readable } from "../../shared/text/escape.ts";

export function tryForce(lazy: Lazy | undefined): Value | undefined {
  const value = lazy === undefined ? undefined : attempt(() => force(lazy));
  return value instanceof NixError ? undefined : value;
}

/** The attribute's value; undefined if it fails, is missing, or `parent` is no set. */
export const attribute = (ev: Evaluator, parent: Value | undefined, name: string): Value | undefined =>
  parent instanceof Attrs ? tryForce(parent.lookUp(ev.symbols, name)) : undefined;

export const asText = (value: Value | undefined): string | undefined =>
  value !== undefined && isString(value) ? readable(textOf(value)) : undefined;

export const textAttribute = (ev: Evaluator, parent: Value | undefined, name: string): string | undefined =>
  asText(attribute(ev, parent, name));

/** The items that evaluate. Anything but a list counts as its only item. */
export function asItems(value: Value | undefined): Value[] {
  if (value === undefined) return [];
  return isList(value)
    ? itemsOf(value)
        .map(tryForce)
        .filter((item) => item !== undefined)
    : [value];
}

/** In a set that has no paths, `type` is not evaluated for this: it may be a renamed option, which warns. */
export function looksLikeDerivation(ev: Evaluator, value: Value | undefined): boolean {
  if (!(value instanceof Attrs)) return false;
  const hasPaths = (value.get(Sym.outPath) ?? value.get(Sym.drvPath)) !== undefined;
  return asText(hasPaths ? attribute(ev, value, "type") : peek(value.get(Sym.type) ?? null)) === "derivation";
}
