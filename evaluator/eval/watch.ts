/** The node that tells an observer of an expression. Only the files that it watches are prepared with one. */
import { Kind, type Node } from "../syntax/tree.ts";
import type { Env } from "../values/functions.ts";
import type { Value } from "../values/value.ts";
import { evaluate } from "./evaluate.ts";
import { become, type Expr, makeExpr, Op } from "./expr.ts";
import type { Observer } from "./observer.ts";
import type { Unit } from "./unit.ts";
import { unwound } from "./unwinding.ts";

export type WatchedExpr = Expr<[inner: Expr, runsLeft: number, isStop: boolean]>;

/** More than anything runs, and still a small integer to V8. */
const ENDLESS = 2 ** 30 - 1;

export const patienceOf = ({ isWatched, ev }: Unit): number => (isWatched ? (ev.observer?.patience ?? ENDLESS) : 0);

/** The rest only make a value or a scope, and leave the work to their parts. */
const runsOtherCode = (kind: Kind): boolean =>
  kind !== Kind.Set && kind !== Kind.List && kind !== Kind.Let && kind !== Kind.With;

export function watched(unit: Unit, node: Node, inner: Expr, isStop = false): Expr {
  const expr = makeExpr(Op.Watched, unit, node, inner, isStop ? ENDLESS : patienceOf(unit));
  expr.c = isStop;
  return expr;
}

/** Moves an expression that was just prepared below a watching node, which takes its place. */
export function watch(expr: Expr): void {
  const { unit, node } = expr;
  if (!runsOtherCode(unit.words[node]) || unit.stops?.has(node)) return;
  const inner = makeExpr(expr.op, unit, node, expr.a, expr.b);
  inner.c = expr.c;
  become<WatchedExpr>(expr, Op.Watched, inner, patienceOf(unit), false);
}

export function runWatched(expr: WatchedExpr, env: Env): Value {
  const { a: inner, c: isStop } = expr;
  const observer = expr.unit.ev.observer as Observer;
  if (--expr.b === 0) become(expr, inner.op, inner.a, inner.b, inner.c);
  observer.enter(expr, env);
  let value: Value;
  try {
    if (isStop) observer.stop?.(expr, env);
    value = evaluate(inner, env);
  } catch (error) {
    observer.leave(undefined);
    throw unwound(error, expr, env);
  }
  observer.leave(value);
  return value;
}
