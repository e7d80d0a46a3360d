/** What `if`, `assert` and `with` need beyond the interpreter's loop. */

import type { SymbolId } from "../base/symbols.ts";
import { CatchableError, traced } from "../errors/error.ts";
import { Variable, With } from "../syntax/tree.ts";
import { expectAttrs } from "../values/expect.ts";
import type { Env } from "../values/functions.ts";
import { force } from "../values/thunk.ts";
import type { Value } from "../values/value.ts";
import { evaluate } from "./evaluate.ts";
import { type Expr, Op, positionOf } from "./expr.ts";
import { explainInequality } from "./inequality.ts";
import type { PairExpr } from "./operators.ts";
import { printExpression } from "./show-expression.ts";

export type IfExpr = Expr<[condition: Expr, consequent: Expr, alternative: Expr]>;
/** A variable that only a `with` can bind. */
export type WithVariableExpr = Expr<[name: SymbolId]>;

/** For `assert a == b`, Nix says where the two differ. */
export function assertionError(assertion: PairExpr, env: Env): unknown {
  const { a: condition } = assertion;
  const { unit, op, node, a: left, b: right } = condition as PairExpr;
  const text = printExpression(unit, node);
  const difference = op === Op.Equal ? explainInequality(unit.ev, evaluate(left, env), evaluate(right, env)) : null;
  if (difference === null) return new CatchableError(`assertion '${text}' failed`, positionOf(assertion));
  const frame = `while evaluating the condition of the assertion '${text}'`;
  return traced(new CatchableError(difference), frame, positionOf(assertion));
}

/** The innermost `with` is asked first, and each is forced only when it is asked. */
export function runWithVariable({ unit, node, a: id }: WithVariableExpr, env: Env): Value {
  const { ev, words } = unit;
  let scope = env;
  let depth = words[node + Variable.Depth];
  for (let enclosing = words[node + Variable.Slot]; enclosing !== 0; enclosing = words[enclosing + With.Outer]) {
    for (; depth > 0; depth--) scope = scope.up;
    const value = expectAttrs(ev, scope.value).get(id);
    if (value !== undefined) return force(value);
    depth = words[enclosing + With.OuterDepth];
  }
  throw unit.undefinedVariable(node);
}
