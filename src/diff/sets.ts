import type { Evaluator } from "../../evaluator/evaluator.ts";
import { quoteName } from "../../evaluator/print/quote.ts";
import type { Attrs } from "../../evaluator/values/attrs.ts";
import { readable } from "../describe/escape.ts";
import { attrStep } from "../selectors/selector.ts";
import { optionsBelow } from "./options.ts";
import { agree, both, type Pair, type Parts, type Sides } from "./pair.ts";

export function allNames(left: readonly string[], right: readonly string[]): readonly string[] {
  const isSame = left.length === right.length && left.every((name, at) => name === right[at]);
  return isSame ? left : [...new Set(left.concat(right))].sort();
}

/** Attributes that both sets share, as `a` and `a // b` do, are equal without being evaluated. */
export function setParts(ev: Evaluator, sets: Sides<Attrs>, { options, byName }: Pair): Parts {
  const names = allNames(...both(sets, (set) => set.names(ev.symbols)));
  const pairs: Pair[] = [];
  for (const name of names) {
    ev.tick();
    const values = both(sets, (set) => set.lookUp(ev.symbols, name));
    if (agree(values)) continue;
    const steps = both(values, (value) => (value === undefined ? value : attrStep(name)));
    const label = readable(quoteName(name));
    pairs.push({
      label,
      values,
      steps,
      byName,
      options: options && both(options, (side) => optionsBelow(ev, side, name)),
    });
  }
  return { pairs, same: names.length - pairs.length };
}
