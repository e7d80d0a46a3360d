/** Type checks. Each takes a value or a thunk, forces it, and returns it as that type or throws Nix's type error. */

import type { Bytes } from "../base/bytes.ts";
import { ContextString, contextElements } from "../base/context.ts";
import { quoteName } from "../base/quote.ts";
import { Sym } from "../base/symbols.ts";
import { NixError } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs } from "./attrs.ts";
import { printBriefly } from "./brief.ts";
import { Builtin, isFunction, type NixFunction, PartialBuiltin } from "./functions.ts";
import { type Items, isList, type List, Rope } from "./lists.ts";
import { contextOf, isString, type NixString, textOf } from "./strings.ts";
import { force } from "./thunk.ts";
import { type Int, isInt, type Lazy, NixFloat, type TypeName, typeOf, type Value } from "./value.ts";

const TYPE_PHRASES: Record<TypeName, string> = {
  null: "null",
  bool: "a Boolean",
  int: "an integer",
  float: "a float",
  string: "a string",
  path: "a path",
  list: "a list",
  set: "a set",
  lambda: "a function",
};

/** The type as error messages name it. */
export function describeType(value: Value): string {
  if (value instanceof ContextString && contextOf(value) !== null) return "a string with context";
  if (value instanceof Builtin) return `the built-in function '${value.name}'`;
  if (value instanceof PartialBuiltin) return `the partially applied built-in function '${value.builtin.name}'`;
  return TYPE_PHRASES[typeOf(value)];
}

export function typeError(ev: Evaluator, expected: TypeName, found: Value): NixError {
  return new NixError(
    `expected ${TYPE_PHRASES[expected]} but found ${describeType(found)}: ${printBriefly(ev, found)}`,
  );
}

export function expectBool(ev: Evaluator, lazy: Lazy): boolean {
  if (typeof lazy === "boolean") return lazy;
  const value = force(lazy);
  if (typeof value === "boolean") return value;
  throw typeError(ev, "bool", value);
}

export function expectInt(ev: Evaluator, lazy: Lazy): Int {
  const value = force(lazy);
  if (isInt(value)) return value;
  throw typeError(ev, "int", value);
}

/** Integers are accepted too. */
export function expectFloat(ev: Evaluator, lazy: Lazy): number {
  const value = force(lazy);
  if (value instanceof NixFloat) return value.value;
  if (isInt(value)) return Number(value);
  throw typeError(ev, "float", value);
}

export function expectString(ev: Evaluator, lazy: Lazy): NixString {
  const value = force(lazy);
  if (isString(value)) return value;
  throw typeError(ev, "string", value);
}

/** A string that must have no context. */
export function expectPlainString(ev: Evaluator, lazy: Lazy): Bytes {
  const value = expectString(ev, lazy);
  if (typeof value === "string" || contextOf(value) === null) return textOf(value);
  const [{ kind, path, output }] = contextElements(value.context);
  const example = kind === "path" ? path : kind === "output" ? `${path}^${output}` : `${path} (deep)`;
  throw new NixError(`the string '${value.text}' is not allowed to refer to a store path (such as '${example}')`);
}

export function expectAttrs(ev: Evaluator, lazy: Lazy): Attrs {
  if (lazy instanceof Attrs) return lazy;
  const value = force(lazy);
  if (value instanceof Attrs) return value;
  throw typeError(ev, "set", value);
}

/** For those that need no item. The rest use `expectItems`. */
export function expectList(ev: Evaluator, lazy: Lazy): List {
  const value = force(lazy);
  if (isList(value)) return value;
  throw typeError(ev, "list", value);
}

export function expectItems(ev: Evaluator, lazy: Lazy): Items {
  const value = force(lazy);
  if (Array.isArray(value)) return value;
  if (value instanceof Rope) return value.flatten();
  throw typeError(ev, "list", value);
}

/** A set with `__functor` is accepted too. */
export function expectFunction(ev: Evaluator, lazy: Lazy): NixFunction | Attrs {
  const value = force(lazy);
  if (isFunction(value) || (value instanceof Attrs && value.get(Sym.__functor) !== undefined)) return value;
  throw typeError(ev, "lambda", value);
}

export function expectAttr(ev: Evaluator, attrs: Attrs, name: Bytes): Lazy {
  const value = attrs.lookUp(ev.symbols, name);
  if (value === undefined) throw missingAttribute(ev, attrs, name);
  return value;
}

export function missingAttribute(ev: Evaluator, attrs: Attrs, name: Bytes): NixError {
  const error = new NixError(`attribute '${quoteName(name)}' missing`);
  error.misspelling = { name, candidates: () => attrs.shape.ids.map((id) => ev.symbols.name(id)) };
  return error;
}

/** Forces `type`, and nothing else. */
export function isDerivation(value: Value): value is Attrs {
  const type = value instanceof Attrs ? value.get(Sym.type) : undefined;
  if (type === undefined) return false;
  const text = force(type);
  return text === "derivation" || (text instanceof ContextString && text.text === "derivation");
}
