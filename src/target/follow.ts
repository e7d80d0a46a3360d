import { NixError } from "../../evaluator/errors/error.ts";
import type { Evaluator } from "../../evaluator/evaluator.ts";
import { Attrs } from "../../evaluator/values/attrs.ts";
import { expectAttr, expectAttrs, expectItems } from "../../evaluator/values/expect.ts";
import { isList, itemsOf } from "../../evaluator/values/lists.ts";
import type { Lazy, Value } from "../../evaluator/values/value.ts";
import { attrStep, type Step } from "../shared/selectors/selector.ts";

/** Bare digits in a typed path are read as an index; on a set that has such a name, they mean the attribute. */
export function fitStep(ev: Evaluator, parent: Value, step: Step): Step {
  if (step.kind !== "index" || !(parent instanceof Attrs)) return step;
  return parent.lookUp(ev.symbols, String(step.index)) === undefined ? step : attrStep(String(step.index));
}

/** The child, unevaluated, or undefined if there is none. */
export function childOf(ev: Evaluator, parent: Value, step: Step): Lazy | undefined {
  const fitted = fitStep(ev, parent, step);
  if (fitted.kind === "attr") return parent instanceof Attrs ? parent.lookUp(ev.symbols, fitted.name) : undefined;
  return fitted.kind === "index" && isList(parent) ? itemsOf(parent)[fitted.index] : undefined;
}

/** Like `childOf`, but fails as Nix does. Applications need a `Scope`. */
export function takeStep(ev: Evaluator, parent: Value, step: Step): Lazy {
  const child = childOf(ev, parent, step);
  if (child !== undefined) return child;
  if (step.kind === "attr") return expectAttr(ev, expectAttrs(ev, parent), step.name);
  if (step.kind === "apply") throw new NixError("an attribute path cannot apply a function");
  expectItems(ev, parent);
  throw new NixError(`list index ${step.index} is out of bounds`);
}
