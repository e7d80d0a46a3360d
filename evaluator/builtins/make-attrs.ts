/** Making new sets. */

import type { Position } from "../base/sources.ts";
import { Sym, type SymbolId } from "../base/symbols.ts";
import { applyingToAttrs } from "../eval/mapping.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs, NO_ATTRS } from "../values/attrs.ts";
import { expectAttr, expectAttrs, expectPlainString } from "../values/expect.ts";
import type { Builtin } from "../values/functions.ts";
import type { Items } from "../values/lists.ts";
import { mapAttrs } from "../values/mapped.ts";
import { NO_POSITIONS, pickInts, Shape, shapeOrder, uniformInts } from "../values/shape.ts";
import { force } from "../values/thunk.ts";
import type { Lazy, Value } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

function part(ev: Evaluator, pair: Attrs, id: SymbolId): Lazy {
  const value = pair.get(id);
  return value === undefined ? expectAttr(ev, pair, ev.symbols.name(id)) : value;
}

function listToAttrs(ev: Evaluator, pairs: Items): Attrs {
  if (pairs.length === 0) return NO_ATTRS;
  const ids = new Array<SymbolId>(pairs.length);
  for (let i = 0; i < pairs.length; i++) {
    ids[i] = ev.symbols.intern(expectPlainString(ev, part(ev, expectAttrs(ev, pairs[i]), Sym.name)));
  }
  const order = shapeOrder(ids);
  const values = new Array<Lazy>(order.length);
  const positions = new Array<Position>(order.length);
  for (let slot = 0; slot < order.length; slot++) {
    const pair = force(pairs[order[slot]]) as Attrs;
    values[slot] = part(ev, pair, Sym.value);
    positions[slot] = pair.positionOf(Sym.value) as Position;
  }
  return new Attrs(new Shape(pickInts(ids, order), positions), values);
}

/** The set that has, under each name, the list of the values that the given sets have for it. */
function zip(ev: Evaluator, sets: Items): Attrs {
  if (sets.length === 1) {
    const { shape, values } = expectAttrs(ev, sets[0]);
    const lists = new Array<Lazy>(values.length);
    for (let slot = 0; slot < values.length; slot++) lists[slot] = [values[slot]];
    return new Attrs(shape, lists);
  }
  const lists = new Map<SymbolId, Lazy[]>();
  for (let i = 0; i < sets.length; i++) {
    const { shape, values } = expectAttrs(ev, sets[i]);
    for (let slot = 0; slot < values.length; slot++) {
      const list = lists.get(shape.ids[slot]);
      if (list === undefined) lists.set(shape.ids[slot], [values[slot]]);
      else list.push(values[slot]);
    }
  }
  const unsorted = uniformInts([...lists.keys()]);
  const ids = pickInts(unsorted, shapeOrder(unsorted));
  const values = new Array<Lazy>(ids.length);
  for (let slot = 0; slot < ids.length; slot++) values[slot] = lists.get(ids[slot]) as Lazy[];
  return new Attrs(new Shape(ids, NO_POSITIONS), values);
}

const mapWith = (ev: Evaluator, f: Lazy, attrs: Attrs): Value => mapAttrs(attrs, applyingToAttrs(ev, f, attrs));

export const makeAttrsBuiltins: Builtin[] = [
  builtin({
    name: "listToAttrs",
    args: [arg.list("pairs")],
    doc: "Makes a set from a list of `{ name, value }`. Of two with the same name, the first wins.",
    run: listToAttrs,
  }),
  builtin({
    name: "mapAttrs",
    args: [arg.lazy("f"), arg.attrs("set")],
    doc: "`set` with each value replaced by `f name value`.",
    run: mapWith,
  }),
  builtin({
    name: "zipAttrsWith",
    args: [arg.function("f"), arg.list("sets")],
    doc: "A set with every name of the `sets`. Each value is `f name values`, given the values that they have for it.",
    run: (ev, f, sets) => mapWith(ev, f, zip(ev, sets)),
  }),
];
