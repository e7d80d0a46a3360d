import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import { withoutRepeats } from "../../target/quiet.ts";
import { attribute, textAttribute } from "../values/read.ts";
import { retirementOf } from "./retired.ts";

/** A submodule's type evaluates all its modules for this, which repeats what they log. */
export const typeDescription = (ev: Evaluator, type: Value | undefined): string | undefined =>
  withoutRepeats(ev, () => textAttribute(ev, type, "description"));

/** An option's row: its type and the first sentence of its description. */
export function optionSummary(ev: Evaluator, option: Attrs): string {
  const type = typeDescription(ev, attribute(ev, option, "type")) ?? "option";
  const description = textAttribute(ev, option, "description")
    ?.trim()
    .split(/\n\s*\n|(?<=\.)\s/)[0];
  return (
    retirementOf(ev, option) ??
    (description ? `${type} · ${description.replace(/\{\w+\}(?=`)/g, "").replace(/\s+/g, " ")}` : type)
  );
}
