/**
 * A thunk is in one of three states, told by `expr`: suspended (an expression), running (undefined) or done (null).
 * Whatever is thrown through a running thunk leaves it suspended, never failed, so a cancelled value can be retried.
 */
import { InfiniteRecursion, located } from "../errors/error.ts";
import { evaluate } from "../eval/evaluate.ts";
import { type Expr, native, Op, positionOf } from "../eval/expr.ts";
import { unwound } from "../eval/unwinding.ts";
import type { Env } from "./functions.ts";
import type { Lazy, Value } from "./value.ts";

export class Thunk {
  expr: Expr | null | undefined;
  /** The expression's scope or other input, and then its result. */
  data: unknown;

  constructor(expr: Expr, input: unknown) {
    this.expr = expr;
    this.data = input;
  }
}

export function force(lazy: Lazy): Value {
  if (!(lazy instanceof Thunk)) return lazy;
  return lazy.expr === null ? (lazy.data as Value) : resume(lazy, lazy.expr);
}

function resume(thunk: Thunk, expr: Expr | undefined): Value {
  if (expr === undefined) throw new InfiniteRecursion(thunk);
  thunk.expr = undefined;
  try {
    const value = evaluate(expr, thunk.data as Env);
    thunk.expr = null;
    thunk.data = value;
    return value;
  } catch (error) {
    thunk.expr = expr;
    throw failedThunk(error, thunk, expr);
  }
}

function failedThunk(error: unknown, thunk: Thunk, expr: Expr): unknown {
  const env = expr.op === Op.InheritFrom ? null : (thunk.data as Env);
  return unwound(located(error, positionOf(expr)), expr, env, thunk);
}

/** The value if it is already known, without evaluating anything. */
export function peek(lazy: Lazy): Value | undefined {
  if (!(lazy instanceof Thunk)) return lazy;
  return lazy.expr === null ? (lazy.data as Value) : undefined;
}

export const isRunning = (thunk: Thunk): boolean => thunk.expr === undefined;

const callBack = (compute: () => Lazy): Value => force(compute());

/** A thunk around a JavaScript function. */
export const defer = (compute: () => Lazy): Thunk => new Thunk(native(callBack), compute);

/** One thunk for each input, all sharing one step. */
export function deferEach(inputs: readonly unknown[], step: Expr): Thunk[] {
  const thunks = new Array<Thunk>(inputs.length);
  for (let i = 0; i < inputs.length; i++) thunks[i] = new Thunk(step, inputs[i]);
  return thunks;
}
