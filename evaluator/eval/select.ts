/** `a.b`, `a.b or c` and `a ? b`. A component of the attrpath is a name, an expression, or an RFC 181 index. */
import { located, NixError, traced } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { quoteName } from "../print/quote.ts";
import type { Position } from "../syntax/sources.ts";
import { Kind, type Node, Select } from "../syntax/tree.ts";
import { Attrs } from "../values/attrs.ts";
import type { Bytes } from "../values/bytes.ts";
import { expectAttrs, expectList, expectPlainString, missingAttribute } from "../values/expect.ts";
import type { Env } from "../values/functions.ts";
import { isList, itemsOf } from "../values/lists.ts";
import type { SymbolId } from "../values/symbols.ts";
import { force } from "../values/thunk.ts";
import type { Lazy, Value } from "../values/value.ts";
import { type Code, type Site, site } from "./site.ts";
import type { Unit } from "./unit.ts";

/** A name's symbol, an index, or an expression. */
type Key = SymbolId | bigint | Site;

function compileKeys(unit: Unit, node: Node): Key[] {
  const keys = new Array<Key>(unit.words[node + Select.Count]);
  for (let i = 0; i < keys.length; i++) {
    const key = unit.words[node + Select.Keys + i];
    if (key >= 0) keys[i] = unit.symbol(key);
    else keys[i] = unit.words[-key] === Kind.Index ? BigInt(unit.text(-key)) : site(unit, -key);
  }
  return keys;
}

function nameFrom(ev: Evaluator, key: Site, env: Env): Bytes {
  try {
    return expectPlainString(ev, key.evaluate(env));
  } catch (error) {
    throw traced(error, "while evaluating an attribute name", key.position);
  }
}

/** The part of a value that a key names, or undefined if it has none. */
function step(ev: Evaluator, value: Value, key: Key, env: Env): Lazy | undefined {
  if (typeof key === "bigint") return isList(value) && key < value.length ? itemsOf(value)[Number(key)] : undefined;
  const id = typeof key === "number" ? key : ev.symbols.find(nameFrom(ev, key, env));
  return value instanceof Attrs ? value.get(id) : undefined;
}

/** Says why `step` found nothing. */
function failStep(ev: Evaluator, value: Value, key: Key, env: Env, position: Position): never {
  try {
    if (typeof key !== "bigint") {
      throw missingAttribute(
        ev,
        expectAttrs(ev, value),
        typeof key === "number" ? ev.symbols.name(key) : nameFrom(ev, key, env),
      );
    }
    const { length } = expectList(ev, value);
    throw new NixError(`list index ${key} is out of bounds; the list has ${length} ${length === 1 ? "item" : "items"}`);
  } catch (error) {
    throw located(error, position);
  }
}

function showKeys(ev: Evaluator, keys: readonly Key[]): Bytes {
  const show = (key: Key): Bytes =>
    typeof key === "number" ? quoteName(ev.symbols.name(key)) : typeof key === "bigint" ? `[${key}]` : '"${...}"';
  return keys.map(show).join(".");
}

function forceSelected(ev: Evaluator, selected: Lazy, keys: readonly Key[], position: Position): Value {
  try {
    return force(selected);
  } catch (error) {
    throw error instanceof NixError
      ? traced(error, `while evaluating the attribute '${showKeys(ev, keys)}'`, position)
      : error;
  }
}

export function compileSelect(unit: Unit, node: Node): Code {
  const { ev, words } = unit;
  const position = unit.position(node);
  const subject = site(unit, words[node + Select.Subject]);
  const fallback = words[node + Select.Default] === 0 ? null : site(unit, words[node + Select.Default]);
  const keys = compileKeys(unit, node);
  return (env) => {
    let value = subject.evaluate(env);
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i];
      const selected = typeof key === "number" && value instanceof Attrs ? value.get(key) : step(ev, value, key, env);
      if (selected === undefined)
        return fallback === null ? failStep(ev, value, key, env, position) : fallback.evaluate(env);
      value = forceSelected(ev, selected, keys, position);
    }
    return value;
  };
}

export function compileHasAttr(unit: Unit, node: Node): Code {
  const { ev } = unit;
  const subject = site(unit, unit.words[node + Select.Subject]);
  const keys = compileKeys(unit, node);
  return (env) => {
    let selected: Lazy | undefined = subject.evaluate(env);
    for (let i = 0; i < keys.length && selected !== undefined; i++) selected = step(ev, force(selected), keys[i], env);
    return selected !== undefined;
  };
}
