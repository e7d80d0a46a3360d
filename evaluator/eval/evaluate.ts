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

export function evaluate(start: Expr, outer: Env): Value {
  let expr = start;
  let env = outer;
  for (;;) {
    switch (expr.op) {
      case Op.Variable:
        return force(readVariable(expr as VariableExpr, env));
      case Op.Constant:
        return force((expr as ConstantExpr).a);
      case Op.Function:
        return new Closure((expr as FunctionExpr).a, env);
      case Op.Pending:
        prepare(expr);
        continue;
      case Op.Alias:
        expr = (expr as AliasExpr).a;
        continue;
      case Op.Native:
        return (expr as NativeExpr).a(env);
      case Op.Apply:
        return runApply(expr as ApplyExpr, env as unknown as Lazy);
      case Op.ApplyToAttr:
        return runApplyToAttr(expr as ApplyToAttrExpr, env as unknown as number);
      case Op.Call:
        return runCall(expr as CallExpr, env);
      case Op.SelectName:
        return runSelectName(expr as NameExpr, env);
      case Op.SelectPath:
        return runSelectPath(expr as PathExpr, env);
      case Op.HasName:
        return runHasName(expr as NameExpr, env);
      case Op.HasPath:
        return runHasPath(expr as PathExpr, env);
      case Op.WithVariable:
        return runWithVariable(expr as WithVariableExpr, env);
      case Op.InheritFrom:
        return runInheritFrom(expr as InheritExpr, env as unknown as Lazy);
      case Op.PlainSet:
        return runPlainSet(expr as PlainSetExpr, env);
      case Op.Set:
        return runSet(expr as SetExpr, env);
      case Op.List:
        return delayAll((expr as ListExpr).a, env);
      case Op.Let:
        env = (expr as LetExpr).a.open(env);
        expr = (expr as LetExpr).b;
        continue;
      case Op.LetOne:
        env = (expr as LetExpr).a.openSingle(env);
        expr = (expr as LetExpr).b;
        continue;
      case Op.With:
        env = new Env(env, delay((expr as PairExpr).a, env));
        expr = (expr as PairExpr).b;
        continue;
      case Op.If:
        expr = test((expr as IfExpr).a, env) ? (expr as IfExpr).b : (expr as IfExpr).c;
        continue;
      case Op.Assert:
        if (!test((expr as PairExpr).a, env)) throw assertionError(expr as PairExpr, env);
        expr = (expr as PairExpr).b;
        continue;
      case Op.Interpolation:
        return runInterpolation(expr as InterpolationExpr, env);
      case Op.Not:
        return !test((expr as PairExpr).a, env);
      case Op.And:
        return test((expr as PairExpr).a, env) && test((expr as PairExpr).b, env);
      case Op.Or:
        return test((expr as PairExpr).a, env) || test((expr as PairExpr).b, env);
      case Op.Implies:
        return !test((expr as PairExpr).a, env) || test((expr as PairExpr).b, env);
      case Op.Equal:
        return operandsAreEqual(expr as PairExpr, env);
      case Op.NotEqual:
        return !operandsAreEqual(expr as PairExpr, env);
      case Op.Update:
        return runUpdate(expr as PairExpr, env);
      case Op.Concat:
        return runConcat(expr as PairExpr, env);
      case Op.Add:
        return runAdd(expr as PairExpr, env);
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
