import { traced } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs } from "../values/attrs.ts";
import { isList, itemsOf } from "../values/lists.ts";
import { force } from "../values/thunk.ts";
import type { Lazy, Value } from "../values/value.ts";

/** Forces a value and everything in it. Each set and list is visited once, so cycles end. */
export function forceDeep(ev: Evaluator, lazy: Lazy, seen: Set<Value> = new Set()): void {
  const value = force(lazy);
  if (!(value instanceof Attrs || isList(value)) || seen.has(value)) return;
  seen.add(value);
  const parts = value instanceof Attrs ? value.values : itemsOf(value);
  let i = 0;
  ev.enter();
  try {
    for (; i < parts.length; i++) forceDeep(ev, parts[i], seen);
  } catch (error) {
    if (!(value instanceof Attrs)) throw traced(error, `while evaluating list element at index ${i}`);
    throw traced(
      error,
      `while evaluating the attribute '${ev.symbols.name(value.shape.ids[i])}'`,
      value.shape.positionAt(i),
    );
  } finally {
    ev.leave();
  }
}
