// What is looked for among the definitions of an option.

import { Sym } from "../../../evaluator/base/symbols.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isList, itemsOf } from "../../../evaluator/values/lists.ts";
import type { Lazy, Value } from "../../../evaluator/values/value.ts";
import { opened } from "../modules/definitions.ts";
import { tryForce } from "../values/read.ts";

type Test = (value: Value) => boolean;

export interface Wanted {
  /** For the values of the real evaluation. */
  readonly is: Test;
  /** For those of a module that ran again, perhaps with other settings: they are other values, with other hashes. */
  readonly isLike: Test;
  /** What a list of mine may call it, such as `ripgrep`. */
  readonly words?: readonly string[];
}

export const ANYTHING: Wanted = { is: () => true, isLike: () => true };

/** How deep into the items of a list the search goes, as for `plugins = [ { plugin = …; } ]`. */
const ITEM_DEPTH = 2;

/** Whether a value passes, or is a list with an item that does. */
export function holds(ev: Evaluator, lazy: Lazy, test: Test, depth = 0): boolean {
  const value = tryForce(lazy);
  if (value === undefined) return false;
  if (test(value)) return true;
  if (depth > ITEM_DEPTH) return false;
  const isRecord = depth > 0 && value instanceof Attrs && value.get(Sym.outPath) === undefined;
  const parts = isList(value) ? itemsOf(value) : isRecord ? value.values : [];
  return parts.some((part) =>
    opened(ev, [{ file: "", position: 0, value: part }]).some((kept) => holds(ev, kept.value, test, depth + 1)),
  );
}
