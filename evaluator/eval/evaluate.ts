/** The interpreter's loop. An expression that ends in another one continues here instead of calling, to spare the stack. */
import { located } from "../errors/error.ts";
import { typeError } from "../values/expect.ts";
import { Closure, Env } from "../values/functions.ts";
import { force } from "../values/thunk.ts";
import type { Lazy, Value } from "../values/value.ts";
import { type InheritExpr, runInheritFrom } from "./bindings.ts";
import { type CallExpr, runCall } from "./call.ts";
import { assertionError, type IfExpr, runWithVariable, type WithVariableExpr } from "./control.ts";
import { areEqual } from "./equality.ts";
import {
  type AliasExpr,
  type ConstantExpr,
  delay,
  delayAll,
  type Expr,
  type FunctionExpr,
  type NativeExpr,
  Op,
  positionOf,
  readVariable,
  type VariableExpr,
} from "./expr.ts";
import { type InterpolationExpr, runInterpolation } from "./interpolation.ts";
import { type ApplyExpr, type ApplyToAttrExpr, runApply, runApplyToAttr } from "./mapping.ts";
import { type PairExpr, runAdd, runConcat, runUpdate } from "./operators.ts";
import { type ListExpr, prepare } from "./prepare.ts";
import { type NameExpr, type PathExpr, runHasName, runHasPath, runSelectName, runSelectPath } from "./select.ts";
import { type LetExpr, type PlainSetExpr, runPlainSet, runSet, type SetExpr } from "./sets.ts";
import { runWatched, type WatchedExpr, watch } from "./watch.ts";

type Of<Kinds extends Op, Operands extends Expr> = Operands & { readonly op: Kinds };

/** What the operands are, for each operation. */
type Step =
  | Of<Op.Variable, VariableExpr>
  | Of<Op.Constant, ConstantExpr>
  | Of<Op.Function, FunctionExpr>
  | Of<Op.Pending, Expr>
  | Of<Op.Alias, AliasExpr>
  | Of<Op.Watched, WatchedExpr>
  | Of<Op.Native, NativeExpr>
  | Of<Op.Apply, ApplyExpr>
  | Of<Op.ApplyToAttr, ApplyToAttrExpr>
  | Of<Op.Call, CallExpr>
  | Of<Op.SelectName | Op.HasName, NameExpr>
  | Of<Op.SelectPath | Op.HasPath, PathExpr>
  | Of<Op.WithVariable, WithVariableExpr>
  | Of<Op.InheritFrom, InheritExpr>
  | Of<Op.PlainSet, PlainSetExpr>
  | Of<Op.Set, SetExpr>
  | Of<Op.List, ListExpr>
  | Of<Op.Let | Op.LetOne, LetExpr>
  | Of<Op.If, IfExpr>
  | Of<Op.Interpolation, InterpolationExpr>
  | Of<Op.With | Op.Assert | Op.Not | Op.And | Op.Or | Op.Implies, PairExpr>
  | Of<Op.Equal | Op.NotEqual | Op.Update | Op.Concat | Op.Add, PairExpr>;

export function evaluate(start: Expr, outer: Env): Value {
  let next = start;
  let env = outer;
  for (;;) {
    const expr = next as Step;
    switch (expr.op) {
      case Op.Variable:
        return force(readVariable(expr, env));
      case Op.Constant: {
        const { a: value } = expr;
        return force(value);
      }
      case Op.Function: {
        const { a: lambda } = expr;
        return new Closure(lambda, env);
      }
      case Op.Pending:
        prepare(expr);
        if (expr.unit.isWatched) watch(expr);
        continue;
      case Op.Alias: {
        const { a: target } = expr;
        next = target;
        continue;
      }
      case Op.Watched:
        return runWatched(expr, env);
      case Op.Native: {
        const { a: run } = expr;
        return run(env);
      }
      case Op.Apply:
        return runApply(expr, env as unknown as Lazy);
      case Op.ApplyToAttr:
        return runApplyToAttr(expr, env as unknown as number);
      case Op.Call:
        return runCall(expr, env);
      case Op.SelectName:
        return runSelectName(expr, env);
      case Op.SelectPath:
        return runSelectPath(expr, env);
      case Op.HasName:
        return runHasName(expr, env);
      case Op.HasPath:
        return runHasPath(expr, env);
      case Op.WithVariable:
        return runWithVariable(expr, env);
      case Op.InheritFrom:
        return runInheritFrom(expr, env as unknown as Lazy);
      case Op.PlainSet:
        return runPlainSet(expr, env);
      case Op.Set:
        return runSet(expr, env);
      case Op.List: {
        const { a: items } = expr;
        return delayAll(items, env);
      }
      case Op.Let: {
        const { a: bindings, b: body } = expr;
        env = bindings.open(env);
        next = body;
        continue;
      }
      case Op.LetOne: {
        const { a: binding, b: body } = expr;
        env = binding.openSingle(env);
        next = body;
        continue;
      }
      case Op.With: {
        const { a: scope, b: body } = expr;
        env = new Env(env, delay(scope, env));
        next = body;
        continue;
      }
      case Op.If: {
        const { a: condition, b: consequent, c: alternative } = expr;
        next = test(condition, env) ? consequent : alternative;
        continue;
      }
      case Op.Assert: {
        const { a: condition, b: body } = expr;
        if (!test(condition, env)) throw assertionError(expr, env);
        next = body;
        continue;
      }
      case Op.Interpolation:
        return runInterpolation(expr, env);
      case Op.Not: {
        const { a: operand } = expr;
        return !test(operand, env);
      }
      case Op.And: {
        const { a: left, b: right } = expr;
        return test(left, env) && test(right, env);
      }
      case Op.Or: {
        const { a: left, b: right } = expr;
        return test(left, env) || test(right, env);
      }
      case Op.Implies: {
        const { a: premise, b: conclusion } = expr;
        return !test(premise, env) || test(conclusion, env);
      }
      case Op.Equal:
        return operandsAreEqual(expr, env);
      case Op.NotEqual:
        return !operandsAreEqual(expr, env);
      case Op.Update:
        return runUpdate(expr, env);
      case Op.Concat:
        return runConcat(expr, env);
      case Op.Add:
        return runAdd(expr, env);
    }
  }
}

function test(condition: Expr, env: Env): boolean {
  const value = evaluate(condition, env);
  if (value === true || value === false) return value;
  throw notBoolean(condition, value);
}

function notBoolean(condition: Expr, value: Value): unknown {
  return located(typeError(condition.unit.ev, "bool", value), positionOf(condition));
}

function operandsAreEqual({ unit, a: left, b: right }: PairExpr, env: Env): boolean {
  return areEqual(unit.ev, evaluate(left, env), evaluate(right, env));
}
