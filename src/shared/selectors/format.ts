// The written forms of a selector. All are relative to the root: `nix repl` on the target understands them.

import { decode } from "../../../evaluator/base/bytes.ts";
import { quoteName } from "../../../evaluator/base/quote.ts";
import { isGlobal, isIdentifier, isText } from "../text/names.ts";
import { asArgument, asSubject, inlineBindings } from "./expression.ts";
import { type Expression, expressionsOf, type Selector, type Step } from "./selector.ts";

/** A form's text, or a sentence that says why this form cannot express the selector. */
export type Written = { readonly text: string } | { readonly refusal: string };

/** A step as it stands between dots; an application shows its argument. */
export function stepLabel(step: Step): string {
  if (step.kind === "attr") return decode(quoteName(step.name));
  return step.kind === "index" ? `[${step.index}]` : asArgument(step.argument.text);
}

/** Writes `steps` after `subject`, which is empty for the root. */
export function writeSteps(
  subject: string,
  steps: readonly Step[],
  dialect: "rfc" | "nix",
  source: (expression: Expression) => string = inlineBindings,
): string {
  let text = subject;
  let isCall = false;
  for (const step of steps) {
    const operand = isCall ? `(${text})` : text;
    if (step.kind === "apply") text = `${text || "(root)"} ${asArgument(source(step.argument))}`;
    else if (step.kind === "index" && dialect === "nix") text = `builtins.elemAt ${operand} ${step.index}`;
    else text = text === "" ? stepLabel(step) : `${operand}.${stepLabel(step)}`;
    isCall = step.kind === "apply" || (step.kind === "index" && dialect === "nix");
  }
  return isCall ? `(${text})` : text;
}

function write(
  { origin, steps }: Selector,
  dialect: "rfc" | "nix",
  source: (expression: Expression) => string,
): string {
  if (origin && steps.length === 0) return source(origin);
  return writeSteps(origin ? asSubject(source(origin)) : "", steps, dialect, source);
}

/** For the status bar and lists: the RFC 181 form with bindings left as names. Empty for the root; not escaped. */
export const showSelector = (selector: Selector): string => write(selector, "rfc", (expression) => expression.text);

/** Why no form at all can say the selector, if that is so. */
export function unwritable(selector: Selector): Written | undefined {
  if (expressionsOf(selector).some((each) => [each, ...each.bindings].some(({ frame }) => frame !== undefined))) {
    return { refusal: "no selector reaches a variable in a frame of a stack; copy its value or its name" };
  }
  const isAllText = selector.steps.every((step) => step.kind !== "attr" || isText(step.name));
  return isAllText ? undefined : { refusal: "a name in this path is not UTF-8, so it cannot be copied as text" };
}

/** The RFC 181 form `xs.[0].a`, or the stock Nix form `(builtins.elemAt xs 0).a`. */
export function expressionForm(selector: Selector, dialect: "rfc" | "nix"): Written {
  const refusal = unwritable(selector);
  if (refusal) return refusal;
  const { origin, steps } = selector;
  if (!origin) {
    const [first] = steps;
    if (!first) return { refusal: "the root has no selector" };
    const isPath = steps.every((step) => step.kind === "attr" || (step.kind === "index" && dialect === "rfc"));
    const startsAtVariable = first.kind === "attr" && isIdentifier(first.name) && !isGlobal(first.name);
    if (!isPath && !startsAtVariable) {
      return { refusal: `an expression cannot start at ${stepLabel(first)}, which is no variable` };
    }
  }
  return { text: write(selector, dialect, inlineBindings) };
}

/** Nix's `-A` has quotes but no escapes, and reads digits as an index even inside quotes. */
function attrComponent(step: Step): Written {
  if (step.kind === "apply") return { refusal: "-A cannot apply a function" };
  if (step.kind === "index") return { text: String(step.index) };
  if (step.name === "" || step.name.includes('"') || /^\+?\d+$/.test(step.name)) {
    return { refusal: `-A cannot select the attribute ${stepLabel(step)}` };
  }
  // Our own `-A` reads a backslash in quotes as an escape. Outside them, it means the same to both.
  if (step.name.includes("\\")) return { text: decode(step.name.replace(/[.[\]]+/g, '"$&"')) };
  return { text: decode(/^[\w+][\w'+-]*$/.test(step.name) ? step.name : `"${step.name}"`) };
}

/** The form `xs.0.a`, for `-A`. Nix calls every `__functor` set that such a path goes through. */
export function attrForm(selector: Selector, throughFunctor = false): Written {
  const refusal = unwritable(selector);
  if (refusal) return refusal;
  if (selector.origin) return { refusal: "-A cannot start at an expression" };
  const components: string[] = [];
  for (const step of selector.steps) {
    const component = attrComponent(step);
    if ("refusal" in component) return component;
    components.push(component.text);
  }
  if (throughFunctor) return { refusal: "-A would call the set with __functor that this path goes through" };
  return { text: components.join(".") };
}
