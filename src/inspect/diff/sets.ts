import { quoteName } from "../../../evaluator/base/quote.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import { peek } from "../../../evaluator/values/thunk.ts";
import type { Lazy } from "../../../evaluator/values/value.ts";
import { attrStep } from "../../shared/selectors/selector.ts";
import { readable } from "../../shared/text/escape.ts";
import { looksLikeDerivation, tryForce } from "../values/read.ts";
import { mannerBelow, optionsBelow } from "./options.ts";
import { agree, both, type Pair, type Parts, type Sides } from "./pair.ts";

export function allNames(left: readonly string[], right: readonly string[]): readonly string[] {
  const isSame = left.length === right.length && left.every((name, at) => name === right[at]);
  return isSame ? left : [...new Set(left.concat(right))].sort();
}

const isUnused = (values: Sides<Lazy | undefined>): boolean =>
  values.some((value) => value !== undefined && peek(value) === undefined);

/** Enough to tell one kernel's packages from another's. */
const PACKAGE_SAMPLE = 300;

/** An option may hold a whole package set. What stands for it is its names, and the names of its first packages. */
function packageSample(ev: Evaluator, pairs: readonly Pair[]): Pair[] {
  const isPackage = (lazy: Lazy | undefined): boolean => looksLikeDerivation(ev, tryForce(lazy));
  return pairs
    .filter(({ values }, at) => values.includes(undefined) || (at < PACKAGE_SAMPLE && values.some(isPackage)))
    .map((pair) => ({ ...pair, manner: { ...pair.manner, byName: true } }));
}

/** Attributes that both sets share, as `a` and `a // b` do, are equal without being evaluated. */
export function setParts(ev: Evaluator, sets: Sides<Attrs>, parent: Pair): Parts {
  const names = allNames(...both(sets, (set) => set.names(ev.symbols)));
  const manner = mannerBelow(ev, sets, parent);
  let pairs: Pair[] = [];
  for (const name of names) {
    ev.tick();
    const values = both(sets, (set) => set.lookUp(ev.symbols, name));
    if (agree(values) || (manner.usedOnly && isUnused(values))) continue;
    const steps = both(values, (value) => (value === undefined ? value : attrStep(name)));
    const options = parent.options && both(parent.options, (side) => optionsBelow(ev, side, name));
    pairs.push({ label: readable(quoteName(name)), values, steps, manner, options });
  }
  if (manner.inConfig && sets.every((set) => set.lookUp(ev.symbols, "callPackage") !== undefined)) {
    pairs = packageSample(ev, pairs);
  }
  return { pairs, same: names.length - pairs.length };
}
