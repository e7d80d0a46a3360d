/** The bindings of a set or a `let`, and the scope that they make. */
import { Binding, Kind, type Node, ONLY_SLOT, SetOf } from "../syntax/tree.ts";
import { expectAttrs, missingAttribute } from "../values/expect.ts";
import { Env } from "../values/functions.ts";
import { force, Thunk } from "../values/thunk.ts";
import type { Lazy, Value } from "../values/value.ts";
import { delay, delayAll, type Expr, exprOf, makeExpr, native, Op } from "./expr.ts";
import type { Unit } from "./unit.ts";
import { patienceOf, watched } from "./watch.ts";

/** One name of `inherit (source) …`. The input of its thunk is the source, which all of the names share. */
export type InheritExpr = Expr<[source: number]>;

const sourceOf = ({ a: source }: InheritExpr): number => source;

export function runInheritFrom({ unit, node }: InheritExpr, source: Lazy): Value {
  const { ev, words } = unit;
  const id = unit.symbol(words[node + Binding.Name]);
  const attrs = expectAttrs(ev, source);
  const value = attrs.get(id);
  if (value === undefined) throw missingAttribute(ev, attrs, ev.symbols.name(id));
  return force(value);
}

/** Holds its source itself, so that its thunk can hold the scope, which an observer wants. */
function watchedInherit(expr: InheritExpr, source: Lazy): Expr {
  const select = native(() => runInheritFrom(expr, source));
  return watched(expr.unit, expr.node, select);
}

/** Makes the expression of an assigned value. */
export type MakeExpr = (unit: Unit, node: Node, slot: number) => Expr;

/** The named bindings, in source order. */
export class Bindings {
  private readonly values: Expr[];
  /** Marks each `inherit x`, which looks outside the scope that it is in. Null if there is none. */
  private readonly looksOutside: boolean[] | null = null;
  private readonly sources: Expr[] | null = null;
  /** How many more thunks of `inherit (source)` the observer is told of. */
  private watchesLeft: number;

  constructor(unit: Unit, set: Node, makeValue: MakeExpr) {
    this.watchesLeft = patienceOf(unit);
    const { words } = unit;
    const count = words[set + SetOf.NameCount];
    this.values = new Array(count);
    let slot = 0;
    let source = -1;
    for (let binding = words[set + SetOf.First]; binding !== 0; binding = words[binding + Binding.Next]) {
      const kind: Kind = words[binding];
      const value = words[binding + Binding.Value];
      if (kind === Kind.Assignment) this.values[slot] = makeValue(unit, value, slot++);
      else if (kind === Kind.Inherited) {
        this.looksOutside ??= new Array<boolean>(count).fill(false);
        this.looksOutside[slot] = true;
        this.values[slot++] = exprOf(unit, value);
      } else if (kind === Kind.InheritSource) {
        this.sources ??= [];
        source = this.sources.push(makeValue(unit, value, ONLY_SLOT)) - 1;
      } else if (kind === Kind.InheritedFrom) this.values[slot++] = makeExpr(Op.InheritFrom, unit, binding, source);
    }
  }

  /** The values of a set that is not recursive. */
  delayAll(env: Env): Lazy[] {
    return this.fill(new Array(this.values.length), env, env);
  }

  open(outer: Env): Env {
    const slots = new Array<Lazy>(this.values.length);
    const inner = new Env(outer, slots);
    this.fill(slots, outer, inner);
    return inner;
  }

  /** For a `let` of one name, whose scope has no array. */
  openSingle(outer: Env): Env {
    const inner = new Env(outer, null);
    const isPlain = this.sources === null && this.looksOutside === null;
    inner.value = isPlain ? delay(this.values[0], inner) : this.fill(new Array(1), outer, inner)[0];
    return inner;
  }

  private fill(slots: Lazy[], outer: Env, inner: Env): Lazy[] {
    const { values, looksOutside } = this;
    const sources = this.sources === null ? slots : delayAll(this.sources, inner);
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value.op === Op.InheritFrom) slots[i] = this.inherit(value as InheritExpr, sources, inner);
      else slots[i] = delay(value, looksOutside?.[i] ? outer : inner);
    }
    return slots;
  }

  private inherit(expr: InheritExpr, sources: readonly Lazy[], env: Env): Thunk {
    const source = sources[sourceOf(expr)];
    if (this.watchesLeft === 0) return new Thunk(expr, source);
    this.watchesLeft--;
    return new Thunk(watchedInherit(expr, source), env);
  }
}
