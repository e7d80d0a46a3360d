/**
 * An expression as the interpreter runs it. It starts out `Pending`, and is prepared in place when it first runs, since
 * most of nixpkgs never does. Every kind has the same six fields, so that V8 sees one type and dispatch is one jump; the
 * module of each kind types its three operands, and each use names them by destructuring.
 */
import type { Position } from "../base/sources.ts";
import { Kind, type Node, ONLY_SLOT, Variable } from "../syntax/tree.ts";
import { Closure, type Env, type Lambda } from "../values/functions.ts";
import type { Items } from "../values/lists.ts";
import { Thunk } from "../values/thunk.ts";
import type { Lazy, Value } from "../values/value.ts";
import { createLambda } from "./lambdas.ts";
import { literalValue } from "./literals.ts";
import type { Unit } from "./unit.ts";
import { watched } from "./watch.ts";

// biome-ignore format: a table
export const enum Op {
  // These need no thunk.
  Variable, Constant, Function,
  // All the rest do.
  Pending, Alias, Watched, Native, Apply, ApplyToAttr, Call, SelectName, SelectPath, HasName, HasPath, WithVariable, InheritFrom,
  PlainSet, Set, List, Let, LetOne, With, If, Assert, Interpolation,
  Not,
  // In the order of their kinds.
  Equal, NotEqual, And, Or, Implies, Update, Concat, Add,
}

type Operands = readonly [unknown?, unknown?, unknown?];

export interface Expr<T extends Operands = Operands> {
  op: Op;
  readonly unit: Unit;
  readonly node: Node;
  a: T[0];
  b: T[1];
  c: T[2];
}

export type VariableExpr = Expr<[depth: number, slot: number]>;
export type ConstantExpr = Expr<[value: Lazy]>;
export type FunctionExpr = Expr<[lambda: Lambda]>;
/** Another expression, in one of the few places that need a thunk even for a variable or a constant. */
export type AliasExpr = Expr<[target: Expr]>;
/** JavaScript in place of Nix. It is given the input of its thunk. */
export type NativeExpr = Expr<[run: (input: unknown) => Value]>;

/** An object literal, not a class: V8 learns that these live long, and stops copying them between young spaces. */
export function makeExpr(op: Op, unit: Unit, node: Node, a: unknown = null, b: unknown = null): Expr {
  return { op, unit, node, a, b, c: null };
}

/** A step that stands for no source, and that many thunks can share. Its input need not be a scope. */
export function makeStep<E extends Expr>(op: Op, a: E["a"], b?: E["b"], c?: E["c"]): Expr {
  return { op, unit: null as unknown as Unit, node: 0, a, b, c };
}

export const native = <Input>(run: (input: Input) => Value): Expr => makeStep(Op.Native, run);

export function become<E extends Expr>(expr: Expr, op: Op, a: E["a"], b?: E["b"], c?: E["c"]): void {
  expr.op = op;
  expr.a = a;
  expr.b = b;
  expr.c = c;
}

export const positionOf = ({ unit, node }: Expr): Position => (node === 0 ? 0 : unit.position(node));

export function exprOf(unit: Unit, node: Node): Expr {
  const expr = plainExprOf(unit, node);
  // A stop needs a thunk even for a variable or a constant, or it would never be seen to run.
  return unit.stops?.has(node) ? watched(unit, node, expr, true) : expr;
}

function plainExprOf(unit: Unit, node: Node): Expr {
  const { words } = unit;
  const kind: Kind = words[node];
  if (kind === Kind.Variable) {
    return makeExpr(Op.Variable, unit, node, words[node + Variable.Depth], words[node + Variable.Slot]);
  }
  if (kind === Kind.Lambda) return makeExpr(Op.Function, unit, node, createLambda(unit, node));
  const constant = kind === Kind.FreeVariable ? unit.global(node) : literalValue(unit, node);
  return constant === undefined ? makeExpr(Op.Pending, unit, node) : makeExpr(Op.Constant, unit, node, constant);
}

/** The expression of one field of a node. */
export const childOf = ({ unit, node }: Expr, field: number): Expr => exprOf(unit, unit.words[node + field]);

/** The expressions that follow a count in a node. */
export function childrenOf({ unit, node }: Expr, countField: number): Expr[] {
  const children = new Array<Expr>(unit.words[node + countField]);
  for (let i = 0; i < children.length; i++) children[i] = exprOf(unit, unit.words[node + countField + 1 + i]);
  return children;
}

export const thunkedExprOf = (unit: Unit, node: Node): Expr => makeExpr(Op.Alias, unit, node, exprOf(unit, node));

/** For a value in a scope that is filled slot by slot: a variable whose slot is still empty needs a thunk after all. */
export function exprInOpenScope(unit: Unit, node: Node, ownSlot: number): Expr {
  const { words } = unit;
  const isSibling = words[node] === Kind.Variable && words[node + Variable.Depth] === 0;
  return isSibling && words[node + Variable.Slot] >= ownSlot ? thunkedExprOf(unit, node) : exprOf(unit, node);
}

export function readVariable({ a: depth, b: slot }: VariableExpr, env: Env): Lazy {
  let scope = env;
  for (let i = depth; i > 0; i--) scope = scope.up;
  return slot === ONLY_SLOT ? scope.value : (scope.value as Items)[slot];
}

/** The expression's value for later, without evaluating anything. */
export function delay(expr: Expr, env: Env): Lazy {
  if (expr.op >= Op.Pending) return new Thunk(expr, env);
  if (expr.op === Op.Variable) return readVariable(expr as VariableExpr, env);
  if (expr.op === Op.Constant) {
    const { a: value } = expr as ConstantExpr;
    return value;
  }
  const { a: lambda } = expr as FunctionExpr;
  return new Closure(lambda, env);
}

export function delayAll(exprs: readonly Expr[], env: Env): Lazy[] {
  const values = new Array<Lazy>(exprs.length);
  for (let i = 0; i < exprs.length; i++) values[i] = delay(exprs[i], env);
  return values;
}
