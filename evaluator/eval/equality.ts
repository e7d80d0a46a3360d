/** `==` and `<`. */

import { ContextString } from "../base/context.ts";
import { Sym } from "../base/symbols.ts";
import { NixError } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs } from "../values/attrs.ts";
import { printBriefly } from "../values/brief.ts";
import { describeType, isDerivation } from "../values/expect.ts";
import { type Items, isList, itemsOf } from "../values/lists.ts";
import { isString, textOf } from "../values/strings.ts";
import { force } from "../values/thunk.ts";
import { isInt, type Lazy, NixFloat, NixPath, typeOf, type Value } from "../values/value.ts";

const asFloat = (value: Value): number | undefined =>
  value instanceof NixFloat ? value.value : isInt(value) ? Number(value) : undefined;

export function areEqual(ev: Evaluator, a: Value, b: Value): boolean {
  if (typeof a !== "object" || a === null) {
    if (typeof b !== "object" || b === null) return a === b;
    return b instanceof ContextString ? a === b.text : b instanceof NixFloat && asFloat(a) === b.value;
  }
  if (a instanceof Attrs) return b instanceof Attrs && areSetsEqual(ev, a, b);
  if (isList(a)) return isList(b) && a.length === b.length && areAllEqual(ev, itemsOf(a), itemsOf(b));
  if (a instanceof ContextString) return isString(b) && a.text === textOf(b);
  if (a instanceof NixPath) return b instanceof NixPath && a.path === b.path;
  return a instanceof NixFloat && a.value === asFloat(b);
}

/**
 * Inside a list or a set, Nix takes a value to equal itself without looking further, so `[ f ] == [ f ]` although
 * `f != f`. nixpkgs relies on that to compare platforms.
 */
export function areItemsEqual(ev: Evaluator, a: Lazy, b: Lazy): boolean {
  const first = force(a);
  return a === b || areEqual(ev, first, force(b));
}

/** For two derivations, the only attributes that are compared. */
export function outPathsOf(a: Attrs, b: Attrs): [Lazy, Lazy] | null {
  if (!isDerivation(a) || !isDerivation(b)) return null;
  const first = a.get(Sym.outPath);
  const second = b.get(Sym.outPath);
  return first === undefined || second === undefined ? null : [first, second];
}

function areSetsEqual(ev: Evaluator, a: Attrs, b: Attrs): boolean {
  const outPaths = outPathsOf(a, b);
  if (outPaths !== null) return areAllEqual(ev, [outPaths[0]], [outPaths[1]]);
  if ((a.weight === 0) !== (b.weight === 0) || a.size !== b.size) return false;
  const ids = a.shape.ids;
  const otherIds = b.shape.ids;
  // Nix walks names and values together, so the values before the first odd name are forced all the same.
  let alike = ids === otherIds ? ids.length : 0;
  while (alike < ids.length && ids[alike] === otherIds[alike]) alike++;
  return areAllEqual(ev, a.values, b.values, alike) && alike === ids.length;
}

function areAllEqual(ev: Evaluator, a: Items, b: Items, count: number = a.length): boolean {
  if (count === 0) return true;
  ev.enter();
  try {
    for (let i = 0; i < count; i++) if (!areItemsEqual(ev, a[i], b[i])) return false;
    return true;
  } finally {
    ev.leave();
  }
}

export function isLess(ev: Evaluator, a: Value, b: Value): boolean {
  if (isInt(a) && isInt(b)) return a < b;
  if (isString(a) && isString(b)) return textOf(a) < textOf(b);
  if (a instanceof NixPath && b instanceof NixPath) return a.path < b.path;
  if (isList(a) && isList(b)) return areItemsLess(ev, itemsOf(a), itemsOf(b));
  const first = asFloat(a);
  const second = asFloat(b);
  if (first !== undefined && second !== undefined) return first < second;
  const values = `values are ${printBriefly(ev, a)} and ${printBriefly(ev, b)}`;
  const reason = typeOf(a) === typeOf(b) ? `values of that type are incomparable (${values})` : values;
  throw new NixError(`cannot compare ${describeType(a)} with ${describeType(b)}; ${reason}`);
}

function areItemsLess(ev: Evaluator, a: Items, b: Items): boolean {
  for (let i = 0; i < b.length; i++) {
    if (i === a.length) return true;
    if (!areItemsEqual(ev, a[i], b[i])) return isLess(ev, force(a[i]), force(b[i]));
  }
  return false;
}
