// A stand-in for `config` that notes which settings are read through it, and can give other values for some of them.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { Sym, type SymbolId } from "../../../evaluator/base/symbols.ts";
import { native } from "../../../evaluator/eval/expr.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { mapAttrs } from "../../../evaluator/values/mapped.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { Lazy, Value } from "../../../evaluator/values/value.ts";
import { hasAttribute } from "../modules/read.ts";

/** The names that lead to a setting. */
export type Path = readonly Bytes[];

export interface Reading {
  readonly path: Path;
  readonly value: Value;
}

export interface Change {
  readonly path: Path;
  readonly value: Lazy;
}

export const pathKey = (path: Path): string => path.join("\0");

/** `readings` grows, in order, as the result is used. */
export function spyOn(ev: Evaluator, config: Value, changes: readonly Change[], readings: Reading[]): Value {
  const changed = new Map(changes.map(({ path, value }) => [pathKey(path), value]));
  const watch = (set: Value, above: Path): Value => {
    const isSettings = set instanceof Attrs && set.get(Sym.outPath) === undefined && !hasAttribute(ev, set, "_type");
    if (!isSettings) return set;
    const read = (id: SymbolId): Value => {
      const path = [...above, ev.symbols.name(id)];
      const key = pathKey(path);
      const value = force((changed.has(key) ? changed.get(key) : set.get(id)) ?? null);
      readings.push({ path, value });
      return watch(value, path);
    };
    return mapAttrs(set, native(read));
  };
  return watch(config, []);
}
