// What a module system's `options` say about comparing its `config`. Without them, a diff of two NixOS systems would
// report each change again under every old name of its option, and compute the store paths of thousands of packages
// that are only the defaults of disabled services.

import type { Evaluator } from "../../evaluator/evaluator.ts";
import { Attrs } from "../../evaluator/values/attrs.ts";
import type { Bytes } from "../../evaluator/values/bytes.ts";
import type { Lazy, Value } from "../../evaluator/values/value.ts";
import { attribute, tryForce } from "../describe/inspect.ts";
import { DEFAULT_PRIORITY } from "../modules/definitions.ts";
import { isOption } from "../modules/read.ts";
import { retirementOf } from "../modules/retired.ts";
import { attrStep } from "../selectors/selector.ts";
import { both, type Pair, SAME, type Sides } from "./pair.ts";

type Options = Sides<Lazy | undefined>;

export function isModuleSystem(ev: Evaluator, value: Value | undefined): value is Attrs {
  if (!(value instanceof Attrs) || value.lookUp(ev.symbols, "config") === undefined) return false;
  return attribute(ev, attribute(ev, value, "options"), "_module") !== undefined;
}

/** All else in the result of `evalModules` follows from `config`. */
export function configPair(ev: Evaluator, systems: Sides<Attrs>): Pair {
  const part = (name: string): Options => both(systems, (system) => system.lookUp(ev.symbols, name));
  const step = attrStep("config");
  return { label: "config", values: part("config"), steps: [step, step], options: part("options") };
}

export function optionsBelow(ev: Evaluator, options: Lazy | undefined, name: Bytes): Lazy | undefined {
  const parent = tryForce(options);
  return parent instanceof Attrs && !isOption(ev, parent) ? parent.lookUp(ev.symbols, name) : undefined;
}

/** Adjusts a pair that has reached an option. */
export function underOption(ev: Evaluator, pair: Pair): Pair {
  const options = pair.options && both(pair.options, tryForce);
  if (!options?.every((option) => isOption(ev, option))) return pair;
  const all = (test: (option: Value | undefined) => boolean): boolean => options.every(test);
  if (all((option) => retirementOf(ev, option as Attrs) !== undefined)) return { ...pair, verdict: SAME };
  const isUnset = all((option) => Number(attribute(ev, option, "highestPrio")) >= DEFAULT_PRIORITY);
  return { ...pair, options: undefined, byName: isUnset };
}
