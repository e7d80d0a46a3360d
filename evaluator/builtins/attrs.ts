/** Looking into sets, and picking from them. */

import type { Position } from "../base/sources.ts";
import { NixError } from "../errors/error.ts";
import { positionAttrs } from "../eval/positions.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs, NO_ATTRS, pickAttrs } from "../values/attrs.ts";
import { expectAttr, expectAttrs, expectPlainString } from "../values/expect.ts";
import { type Builtin, Closure, isFunction } from "../values/functions.ts";
import type { Items } from "../values/lists.ts";
import { pick, pickInts, Shape } from "../values/shape.ts";
import { force } from "../values/thunk.ts";
import type { Lazy } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

function removeAttrs(ev: Evaluator, attrs: Attrs, names: Items): Attrs {
  let remaining: number[] | null = null;
  for (let i = 0; i < names.length; i++) {
    const id = ev.symbols.intern(expectPlainString(ev, names[i]));
    if (attrs.view !== null && attrs.positionOf(id) === undefined) continue;
    const slot = attrs.shape.slotOf(id);
    if (slot < 0) continue;
    if (remaining === null) {
      remaining = new Array<number>(attrs.size);
      for (let each = 0; each < remaining.length; each++) remaining[each] = each;
    }
    remaining[slot] = -1;
  }
  return remaining === null
    ? attrs.copy()
    : pickAttrs(
        attrs,
        remaining.filter((slot) => slot >= 0),
      );
}

/** Walks the smaller set: `callPackage` intersects a few formals with all of nixpkgs. */
function intersectAttrs(_: Evaluator, names: Attrs, attrs: Attrs): Attrs {
  if (names.weight >= attrs.weight) return pickAttrs(attrs, slotsShared(attrs, names));
  const ids = pickInts(names.shape.ids, slotsShared(names, attrs));
  const positions = new Array<Position>(ids.length);
  const values = new Array<Lazy>(ids.length);
  for (let slot = 0; slot < ids.length; slot++) {
    positions[slot] = attrs.positionOf(ids[slot]) as Position;
    values[slot] = attrs.get(ids[slot]) as Lazy;
  }
  return new Attrs(new Shape(ids, positions), values);
}

/** The slots of `attrs` whose names `other` has too. */
function slotsShared({ shape: { ids } }: Attrs, other: Attrs): number[] {
  const slots = new Array<number>(ids.length);
  let size = 0;
  for (let slot = 0; slot < ids.length; slot++) if (other.positionOf(ids[slot]) !== undefined) slots[size++] = slot;
  return size === slots.length ? slots : slots.slice(0, size);
}

function catAttrs(ev: Evaluator, name: string, sets: Items): Items {
  // Interned, not just looked up: forcing one of the sets may be what first mentions the name.
  const id = ev.symbols.intern(name);
  const found: Lazy[] = [];
  for (let i = 0; i < sets.length; i++) {
    const value = expectAttrs(ev, sets[i]).get(id);
    if (value !== undefined) found.push(value);
  }
  return found.slice();
}

const nameAndSet = [arg.plainString("name"), arg.attrs("set")] as const;

export const attrsBuiltins: Builtin[] = [
  builtin({
    name: "attrNames",
    args: [arg.attrs("set")],
    doc: "The names in `set`, sorted by their bytes.",
    run: (ev, attrs) => attrs.names(ev.symbols),
  }),
  builtin({
    name: "attrValues",
    args: [arg.attrs("set")],
    doc: "The values in `set`, in the order of their names.",
    run: (ev, attrs) => pick(attrs.values, attrs.shape.listing(ev.symbols).slots),
  }),
  builtin({
    name: "getAttr",
    args: nameAndSet,
    doc: "`set.${name}`.",
    run: (ev, name, attrs) => force(expectAttr(ev, attrs, name)),
  }),
  builtin({
    name: "hasAttr",
    args: nameAndSet,
    doc: "`set ? ${name}`.",
    run: (ev, name, attrs) => attrs.lookUp(ev.symbols, name) !== undefined,
  }),
  builtin({
    name: "unsafeGetAttrPos",
    args: nameAndSet,
    doc: "Where the attribute is defined, as `{ file, line, column }`, or `null`.",
    run: (ev, name, attrs) => positionAttrs(ev, attrs.positionOf(ev.symbols.intern(name)) ?? 0),
  }),
  builtin({
    name: "removeAttrs",
    global: true,
    args: [arg.attrs("set"), arg.list("names")],
    doc: "`set` without the attributes in `names`. A name that it lacks is ignored.",
    run: removeAttrs,
  }),
  builtin({
    name: "intersectAttrs",
    args: [arg.attrs("names"), arg.attrs("set")],
    doc: "The attributes of `set` whose names are also in the set `names`.",
    run: intersectAttrs,
  }),
  builtin({
    name: "catAttrs",
    args: [arg.plainString("name"), arg.list("sets")],
    doc: "The value under `name` in each of the `sets` that has one.",
    run: catAttrs,
  }),
  builtin({
    name: "functionArgs",
    args: [arg.any("f")],
    doc: "The names in the set pattern of `f`, each with whether it has a default.",
    run(_, f) {
      if (!isFunction(f)) throw new NixError("'functionArgs' requires a function");
      return f instanceof Closure && f.lambda.pattern !== null ? f.lambda.pattern.describe() : NO_ATTRS;
    },
  }),
];
