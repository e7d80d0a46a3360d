/** `a.b`, `a.b or c` and `a ? b`. A component of the attrpath is a name, an expression, or an RFC 181 index. */

import type { Bytes } from "../base/bytes.ts";
import { quoteName } from "../base/quote.ts";
import type { SymbolId } from "../base/symbols.ts";
import { located, NixError, traced } from "../errors/error.ts";
import { Kind, Select } from "../syntax/tree.ts";
import { Attrs } from "../values/attrs.ts";
import { expectAttrs, expectList, expectPlainString, missingAttribute } from "../values/expect.ts";
import type { Env } from "../values/functions.ts";
import { isList, itemsOf } from "../values/lists.ts";
import { force } from "../values/thunk.ts";
import type { Lazy, Value } from "../values/value.ts";
import { evaluate } from "./evaluate.ts";
import { become, childOf, type Expr, exprOf, Op, positionOf } from "./expr.ts";
import { unwound } from "./unwinding.ts";

/** A name's symbol, an index, or an expression. */
type Key = SymbolId | bigint | Expr;

/** The usual case: one plain name. */
export type NameExpr = Expr<[subject: Expr, name: SymbolId, fallback: Expr | null]>;
export type PathExpr = Expr<[subject: Expr, keys: readonly Key[], fallback: Expr | null]>;

function keyAt({ unit, node }: Expr, index: number): Key {
  const key = unit.words[node + Select.Keys + index];
  if (key >= 0) return unit.symbol(key);
  return unit.words[-key] === Kind.Index ? BigInt(unit.text(-key)) : exprOf(unit, -key);
}

export function prepareSelect(expr: Expr): void {
  const { unit, node } = expr;
  const isTest = unit.words[node] === Kind.HasAttr;
  const count = unit.words[node + Select.Count];
  const subject = childOf(expr, Select.Subject);
  const fallback = unit.words[node + Select.Default] === 0 ? null : childOf(expr, Select.Default);
  const first = keyAt(expr, 0);
  if (count === 1 && typeof first === "number") {
    become<NameExpr>(expr, isTest ? Op.HasName : Op.SelectName, subject, first, fallback);
    return;
  }
  const keys = new Array<Key>(count);
  for (let i = 0; i < count; i++) keys[i] = i === 0 ? first : keyAt(expr, i);
  become<PathExpr>(expr, isTest ? Op.HasPath : Op.SelectPath, subject, keys, fallback);
}

export function runSelectName(expr: NameExpr, env: Env): Value {
  const { a: subject, b: name, c: fallback } = expr;
  const value = evaluate(subject, env);
  const selected = value instanceof Attrs ? value.get(name) : undefined;
  if (selected !== undefined) return forceSelected(expr, selected, env);
  return fallback === null ? failStep(expr, value, name, env) : evaluate(fallback, env);
}

export function runSelectPath(expr: PathExpr, env: Env): Value {
  const { a: subject, b: keys, c: fallback } = expr;
  let value = evaluate(subject, env);
  for (let i = 0; i < keys.length; i++) {
    const selected = step(value, keys[i], env);
    if (selected === undefined)
      return fallback === null ? failStep(expr, value, keys[i], env) : evaluate(fallback, env);
    value = forceSelected(expr, selected, env);
  }
  return value;
}

export function runHasName({ a: subject, b: name }: NameExpr, env: Env): boolean {
  const value = evaluate(subject, env);
  return value instanceof Attrs && value.get(name) !== undefined;
}

export function runHasPath({ a: subject, b: keys }: PathExpr, env: Env): boolean {
  let selected: Lazy | undefined = evaluate(subject, env);
  for (let i = 0; i < keys.length && selected !== undefined; i++) selected = step(force(selected), keys[i], env);
  return selected !== undefined;
}

/** The part of a value that a key names, or undefined if it has none. */
function step(value: Value, key: Key, env: Env): Lazy | undefined {
  if (typeof key === "bigint") return isList(value) && key < value.length ? itemsOf(value)[Number(key)] : undefined;
  const id = typeof key === "number" ? key : key.unit.ev.symbols.intern(nameFrom(key, env));
  return value instanceof Attrs ? value.get(id) : undefined;
}

function nameFrom(key: Expr, env: Env): Bytes {
  try {
    const name = evaluate(key, env);
    return typeof name === "string" ? name : expectPlainString(key.unit.ev, name);
  } catch (error) {
    throw traced(error, "while evaluating an attribute name", positionOf(key));
  }
}

/** Says why `step` found nothing. */
function failStep(expr: Expr, value: Value, key: Key, env: Env): never {
  const { ev } = expr.unit;
  try {
    if (typeof key !== "bigint") {
      const attrs = expectAttrs(ev, value);
      throw missingAttribute(ev, attrs, typeof key === "number" ? ev.symbols.name(key) : nameFrom(key, env));
    }
    const { length } = expectList(ev, value);
    throw new NixError(`list index ${key} is out of bounds; the list has ${length} ${length === 1 ? "item" : "items"}`);
  } catch (error) {
    throw located(error, positionOf(expr));
  }
}

function forceSelected(expr: NameExpr | PathExpr, selected: Lazy, env: Env): Value {
  try {
    return force(selected);
  } catch (error) {
    throw unwound(tracedSelection(error, expr), expr, env);
  }
}

function tracedSelection(error: unknown, expr: NameExpr | PathExpr): unknown {
  if (!(error instanceof NixError)) return error;
  const show = (key: Key): Bytes => {
    if (typeof key === "number") return quoteName(expr.unit.ev.symbols.name(key));
    return typeof key === "bigint" ? `[${key}]` : '"${...}"';
  };
  const { b: keys } = expr;
  return traced(error, `while evaluating the attribute '${[keys].flat().map(show).join(".")}'`, positionOf(expr));
}
