import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import { attribute, textAttribute } from "../values/read.ts";
import { retirementOf } from "./retired.ts";

/** An option's row: its type and the first sentence of its description. */
export function optionSummary(ev: Evaluator, option: Attrs): string {
  const type = textAttribute(ev, attribute(ev, option, "type"), "description") ?? "option";
  const description = textAttribute(ev, option, "description")
    ?.trim()
    .split(/\n\s*\n|(?<=\.)\s/)[0];
  return (
    retirementOf(ev, option) ??
    (description ? `${type} · ${description.replace(/\{\w+\}(?=`)/g, "").replace(/\s+/g, " ")}` : type)
  );
}
