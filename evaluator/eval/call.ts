/** Function application. Calls count the depth, poll for a cancel, and add the frames of an error's trace. */

import type { Position } from "../base/sources.ts";
import { Sym } from "../base/symbols.ts";
import { located, NixError, traced } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs } from "../values/attrs.ts";
import { printBriefly } from "../values/brief.ts";
import { describeType } from "../values/expect.ts";
import { Builtin, Closure, Env, type Lambda, type Parameter, PartialBuiltin } from "../values/functions.ts";
import { force } from "../values/thunk.ts";
import type { Lazy, Value } from "../values/value.ts";
import { evaluate } from "./evaluate.ts";
import { delay, type Expr } from "./expr.ts";
import { unwound } from "./unwinding.ts";

export type CallExpr = Expr<[callee: Expr, args: readonly Expr[], position: Position]>;

export function call(ev: Evaluator, callee: Value, argument: Lazy, position: Position = 0): Value {
  if (callee instanceof Closure)
    return runBody(ev, callee.lambda, bind(callee.lambda, callee.env, argument, position), position);
  if (callee instanceof Builtin) return applyBuiltin(ev, callee, [argument], position);
  if (callee instanceof PartialBuiltin) return applyBuiltin(ev, callee.builtin, [...callee.args, argument], position);
  const functor = callee instanceof Attrs ? callee.get(Sym.__functor) : undefined;
  if (functor === undefined) {
    const found = `${describeType(callee)}: ${printBriefly(ev, callee)}`;
    throw new NixError(`attempt to call something which is not a function but ${found}`, position);
  }
  ev.enter();
  try {
    return call2(ev, force(functor), callee, argument, position);
  } finally {
    ev.leave();
  }
}

export function call2(ev: Evaluator, callee: Value, first: Lazy, second: Lazy, position: Position = 0): Value {
  if (callee instanceof Closure && callee.lambda.inner !== null) {
    const { inner } = callee.lambda;
    return runBody(
      ev,
      inner,
      bind(inner, bind(callee.lambda, callee.env, first, position), second, position),
      position,
    );
  }
  return call(ev, call(ev, callee, first, position), second, position);
}

function bind(lambda: Lambda, outer: Env, argument: Lazy, position: Position): Env {
  return lambda.pattern === null ? new Env(outer, argument) : lambda.pattern.bind(outer, argument, position);
}

function runBody(ev: Evaluator, lambda: Lambda, env: Env, position: Position): Value {
  ev.enter();
  try {
    const value = evaluate(lambda.body, env);
    ev.leave();
    return value;
  } catch (error) {
    ev.leave();
    throw tracedCall(unwound(error, lambda.body, env), lambda, position);
  }
}

function tracedCall(error: unknown, lambda: Lambda, position: Position): unknown {
  if (!(error instanceof NixError)) return error;
  const { name } = lambda;
  traced(error, name === null ? "while calling anonymous lambda" : `while calling '${name}'`, lambda.position);
  return position === 0 ? error : traced(error, "from call site", position);
}

function tracedBuiltin(error: unknown, builtin: Builtin, position: Position): unknown {
  if (builtin.name === "addErrorContext") return located(error, position);
  return traced(error, `while calling the '${builtin.name}' builtin`, position);
}

const acceptLazy = (ev: Evaluator, { accept }: Parameter, argument: Lazy): unknown =>
  accept === null ? argument : accept(ev, force(argument));

function applyBuiltin(ev: Evaluator, builtin: Builtin, args: readonly Lazy[], position: Position): Value {
  const { parameters } = builtin;
  if (args.length < parameters.length) return new PartialBuiltin(builtin, args);
  try {
    const first = acceptLazy(ev, parameters[0], args[0]);
    const second = args.length > 1 ? acceptLazy(ev, parameters[1], args[1]) : undefined;
    const third = args.length > 2 ? acceptLazy(ev, parameters[2], args[2]) : undefined;
    return builtin.run(ev, first, second, third, position);
  } catch (error) {
    throw tracedBuiltin(error, builtin, position);
  }
}

const acceptExpr = (ev: Evaluator, { accept }: Parameter, argument: Expr, env: Env): unknown =>
  accept === null ? delay(argument, env) : accept(ev, evaluate(argument, env));

/** Like `applyBuiltin`, with the arguments still in the source: the strict ones then need no thunk. */
function invokeBuiltin(
  ev: Evaluator,
  builtin: Builtin,
  args: readonly Expr[],
  from: number,
  env: Env,
  position: Position,
): Value {
  const { parameters } = builtin;
  try {
    const first = acceptExpr(ev, parameters[0], args[from], env);
    const second = parameters.length > 1 ? acceptExpr(ev, parameters[1], args[from + 1], env) : undefined;
    const third = parameters.length > 2 ? acceptExpr(ev, parameters[2], args[from + 2], env) : undefined;
    return builtin.run(ev, first, second, third, position);
  } catch (error) {
    throw tracedBuiltin(error, builtin, position);
  }
}

export function runCall({ unit: { ev }, a: head, b: args, c: position }: CallExpr, env: Env): Value {
  let callee = evaluate(head, env);
  let taken = 0;
  do {
    if (callee instanceof Closure) {
      // `a: b: …` takes both arguments at once, without a closure for the step between.
      let { lambda, env: scope } = callee;
      for (;;) {
        scope = bind(lambda, scope, delay(args[taken++], env), position);
        if (taken === args.length || lambda.inner === null) break;
        lambda = lambda.inner;
      }
      callee = runBody(ev, lambda, scope, position);
    } else if (callee instanceof Builtin && taken + callee.parameters.length <= args.length) {
      const from = taken;
      taken += callee.parameters.length;
      callee = invokeBuiltin(ev, callee, args, from, env, position);
    } else callee = call(ev, callee, delay(args[taken++], env), position);
  } while (taken < args.length);
  return callee;
}
