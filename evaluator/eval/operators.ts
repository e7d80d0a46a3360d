/** `//`, `++` and `+`. */

import { located, NixError } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs } from "../values/attrs.ts";
import { describeType, typeError } from "../values/expect.ts";
import type { Env } from "../values/functions.ts";
import { appendLists, isList, type List } from "../values/lists.ts";
import { add } from "../values/numbers.ts";
import { ContextCollector, isString } from "../values/strings.ts";
import { update } from "../values/update.ts";
import { isInt, NixFloat, NixPath, type TypeName, type Value } from "../values/value.ts";
import { Coerce, coerceToText } from "./coerce.ts";
import { evaluate } from "./evaluate.ts";
import { type Expr, positionOf } from "./expr.ts";
import { appendToPath } from "./interpolation.ts";

export type PairExpr = Expr<[first: Expr, second: Expr]>;

const wrongOperand = (operand: Expr, expected: TypeName, value: Value): unknown =>
  located(typeError(operand.unit.ev, expected, value), positionOf(operand));

/** Nix evaluates the right operand first. */
export function runUpdate({ unit, a: left, b: right }: PairExpr, env: Env): Attrs {
  const second = evaluate(right, env);
  if (!(second instanceof Attrs)) throw wrongOperand(right, "set", second);
  const first = evaluate(left, env);
  if (!(first instanceof Attrs)) throw wrongOperand(left, "set", first);
  unit.ev.weigh(first.weight + second.weight);
  return update(first, second);
}

export function runConcat({ unit, a: left, b: right }: PairExpr, env: Env): List {
  const first = evaluate(left, env);
  const second = evaluate(right, env);
  if (!isList(first)) throw wrongOperand(left, "list", first);
  if (!isList(second)) throw wrongOperand(right, "list", second);
  unit.ev.weigh(first.length + second.length);
  return appendLists(first, second);
}

export function runAdd(expr: PairExpr, env: Env): Value {
  const { unit, a: left, b: right } = expr;
  try {
    return plus(unit.ev, evaluate(left, env), right, env);
  } catch (error) {
    throw located(error, positionOf(expr));
  }
}

/** The left operand decides what `+` means, and is coerced before the right one is evaluated. */
function plus(ev: Evaluator, first: Value, right: Expr, env: Env): Value {
  if (isInt(first) || first instanceof NixFloat) {
    const second = evaluate(right, env);
    if (isInt(second) || second instanceof NixFloat) return add(ev, first, second);
    throw new NixError(`cannot add ${describeType(second)} to ${describeType(first)}`);
  }
  if (first instanceof NixPath) return appendToPath(ev, first.path, [right], env);
  const collector = new ContextCollector();
  const mode = isString(first) ? Coerce.Interpolate : Coerce.Plain;
  const start = coerceToText(ev, first, collector, mode);
  return collector.finish(start + coerceToText(ev, evaluate(right, env), collector, mode));
}
