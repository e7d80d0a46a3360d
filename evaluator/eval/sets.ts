/** Set expressions and `let`. */
import type { Position } from "../base/sources.ts";
import { Sym, type SymbolId } from "../base/symbols.ts";
import { Binding, isNamedBinding, Kind, Let, type Node, ONLY_SLOT, SetOf } from "../syntax/tree.ts";
import { Attrs } from "../values/attrs.ts";
import { expectAttrs } from "../values/expect.ts";
import type { Env } from "../values/functions.ts";
import { pick, pickInts, Shape, shapeOrder } from "../values/shape.ts";
import { update } from "../values/update.ts";
import type { Lazy } from "../values/value.ts";
import { Bindings, type MakeExpr } from "./bindings.ts";
import { DynamicBindings } from "./dynamic.ts";
import { become, childOf, delayAll, type Expr, exprInOpenScope, exprOf, Op, thunkedExprOf } from "./expr.ts";

export type LetExpr = Expr<[bindings: Bindings, body: Expr]>;
/** Not recursive, and with no dynamic name and no `inherit (source)`. The values are in the shape's order. */
export type PlainSetExpr = Expr<[shape: Shape, values: readonly Expr[]]>;
export type SetExpr = Expr<[layout: Layout, bindings: Bindings, dynamic: DynamicBindings | null]>;

interface Layout {
  readonly shape: Shape;
  /** For each slot of the shape, which binding fills it. */
  readonly order: readonly number[];
  readonly isRecursive: boolean;
  readonly hasOverrides: boolean;
}

const onlyValue: MakeExpr = (unit, node) => exprInOpenScope(unit, node, ONLY_SLOT);

export function prepareLet(expr: Expr): void {
  const { unit, node } = expr;
  const set = unit.words[node + Let.Bindings];
  const isSingle = unit.words[set + SetOf.NameCount] === 1;
  const bindings = new Bindings(unit, set, isSingle ? onlyValue : exprInOpenScope);
  become<LetExpr>(expr, isSingle ? Op.LetOne : Op.Let, bindings, childOf(expr, Let.Body));
}

export function prepareSet(expr: Expr): void {
  const { unit, node } = expr;
  const { words } = unit;
  const isRecursive = words[node + SetOf.IsRecursive] === 1;
  const ids = new Array<SymbolId>(words[node + SetOf.NameCount]);
  const named = new Array<Node>(ids.length);
  const dynamic: Node[] = [];
  let isPlain = !isRecursive;
  for (let binding = words[node + SetOf.First], i = 0; binding !== 0; binding = words[binding + Binding.Next]) {
    if (isNamedBinding(words[binding])) {
      ids[i] = unit.symbol(words[binding + Binding.Name]);
      named[i++] = binding;
      continue;
    }
    isPlain = false;
    if (words[binding] === Kind.DynamicAssignment) dynamic.push(binding);
  }
  const order = shapeOrder(ids);
  const positions = new Array<Position>(order.length);
  for (let slot = 0; slot < order.length; slot++) positions[slot] = unit.position(named[order[slot]]);
  const shape = new Shape(pickInts(ids, order), positions);
  if (isPlain) {
    const values = new Array<Expr>(order.length);
    for (let slot = 0; slot < order.length; slot++)
      values[slot] = exprOf(unit, words[named[order[slot]] + Binding.Value]);
    become<PlainSetExpr>(expr, Op.PlainSet, shape, values);
    return;
  }
  const hasOverrides = isRecursive && shape.slotOf(Sym.__overrides) >= 0;
  const bindings = new Bindings(unit, node, hasOverrides ? thunkedExprOf : isRecursive ? exprInOpenScope : exprOf);
  const layout: Layout = { shape, order, isRecursive, hasOverrides };
  become<SetExpr>(expr, Op.Set, layout, bindings, dynamic.length === 0 ? null : new DynamicBindings(unit, dynamic));
}

export function runPlainSet({ a: shape, b: values }: PlainSetExpr, env: Env): Attrs {
  return new Attrs(shape, delayAll(values, env));
}

export function runSet(expr: SetExpr, env: Env): Attrs {
  const { a: layout, b: bindings, c: dynamic } = expr;
  const inner = layout.isRecursive ? bindings.open(env) : env;
  const slots = layout.isRecursive ? (inner.value as Lazy[]) : bindings.delayAll(env);
  let attrs = new Attrs(layout.shape, pick(slots, layout.order));
  if (layout.hasOverrides) attrs = applyOverrides(expr, attrs, slots);
  return dynamic === null ? attrs : dynamic.addTo(attrs, inner);
}

/** The old `__overrides` replaces attributes of a `rec` set, for the set's own references too. */
function applyOverrides({ unit, a: layout }: SetExpr, attrs: Attrs, slots: Lazy[]): Attrs {
  const overrides = expectAttrs(unit.ev, attrs.get(Sym.__overrides) as Lazy);
  layout.shape.ids.forEach((id, slot) => {
    const replacement = overrides.get(id);
    if (replacement !== undefined) slots[layout.order[slot]] = replacement;
  });
  return update(attrs, overrides);
}
