/** Turning values into strings and paths. */

import type { Bytes } from "../base/bytes.ts";
import { ContextString } from "../base/context.ts";
import { floatToString } from "../base/floats.ts";
import { Sym } from "../base/symbols.ts";
import { NixError } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs } from "../values/attrs.ts";
import { printBriefly } from "../values/brief.ts";
import { describeType } from "../values/expect.ts";
import { type Items, isList, itemsOf } from "../values/lists.ts";
import { ContextCollector } from "../values/strings.ts";
import { force } from "../values/thunk.ts";
import { isInt, type Lazy, NixFloat, NixPath, type Value } from "../values/value.ts";
import { call } from "./call.ts";
import { realiseContext } from "./realise.ts";

/** Two flags: whether paths are copied to the store, and whether numbers, Booleans, null and lists are taken too. */
export const enum Coerce {
  Plain = 0,
  Interpolate = 1,
  ToString = 2,
  Environment = Interpolate | ToString,
}

export function coerceToText(ev: Evaluator, lazy: Lazy, collector: ContextCollector, mode: Coerce): Bytes {
  const value = force(lazy);
  if (typeof value === "string") return value;
  if (value instanceof ContextString) return collector.take(value);
  if (value instanceof Attrs) {
    const inner = unwrap(ev, value);
    if (!(inner instanceof Attrs)) return coerceToText(ev, inner, collector, mode);
    throw cannotCoerce(ev, inner);
  }
  if (value instanceof NixPath) {
    return mode & Coerce.Interpolate ? collector.take(ev.store.copyPath(value.path)) : ev.files.spell(value.path);
  }
  if (mode & Coerce.ToString) {
    if (isList(value)) return joinItems(ev, itemsOf(value), collector, mode);
    if (value === null || value === false) return "";
    if (value === true) return "1";
    if (isInt(value)) return `${value}`;
    if (value instanceof NixFloat) return floatToString(value.value);
  }
  throw cannotCoerce(ev, value);
}

const cannotCoerce = (ev: Evaluator, value: Value): NixError =>
  new NixError(`cannot coerce ${describeType(value)} to a string: ${printBriefly(ev, value)}`);

/** Follows `__toString` and `outPath` to the first value that has neither. */
function unwrap(ev: Evaluator, attrs: Attrs): Value {
  ev.enter();
  try {
    const method = attrs.get(Sym.__toString);
    const inner = method === undefined ? attrs.get(Sym.outPath) : call(ev, force(method), attrs);
    if (inner === undefined) return attrs;
    const value = force(inner);
    return value instanceof Attrs ? unwrap(ev, value) : value;
  } finally {
    ev.leave();
  }
}

/** Items are parted by a space, but none follows an empty list. */
function joinItems(ev: Evaluator, items: Items, collector: ContextCollector, mode: Coerce): Bytes {
  if (items.length === 0) return "";
  ev.enter();
  try {
    let text = "";
    for (let i = 0; i < items.length; i++) {
      const item = force(items[i]);
      text += coerceToText(ev, item, collector, mode);
      if (i < items.length - 1 && !(isList(item) && item.length === 0)) text += " ";
    }
    return text;
  } finally {
    ev.leave();
  }
}

/** The path that a value stands for. Its context goes to the collector. */
export function pathOf(ev: Evaluator, lazy: Lazy, collector: ContextCollector): Bytes {
  const value = force(lazy);
  const inner = value instanceof Attrs ? unwrap(ev, value) : value;
  if (inner instanceof NixPath) return inner.path;
  const text = coerceToText(ev, inner, collector, Coerce.Plain);
  if (!text.startsWith("/")) throw new NixError(`string '${text}' doesn't represent an absolute path`);
  return ev.files.pathFrom(text);
}

/** The path that a value stands for, ready to be read: outputs that its context names are in the store. */
export function coerceToPath(ev: Evaluator, lazy: Lazy): Bytes {
  const collector = new ContextCollector();
  const path = pathOf(ev, lazy, collector);
  if (collector.context !== null) realiseContext(ev, collector.context);
  return path;
}
