import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { defer } from "../../../evaluator/values/thunk.ts";
import type { Lazy } from "../../../evaluator/values/value.ts";
import { asSubject } from "../../shared/selectors/expression.ts";
import { parsePath } from "../../shared/selectors/parse.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { isModuleSystem, optionsBelow } from "./options.ts";
import { both, type Pair, type Sides } from "./pair.ts";

/** Takes `(…).config.a.b` apart, so that what stands before `.config` can be looked at. */
export function withConfigAsSteps(selector: Selector): Selector {
  const { origin, steps } = selector;
  const [, subject, path] = /^(.*)\.(config(?:\.[\w'-]+)*)$/s.exec(origin?.text ?? "") ?? [];
  const parsed = origin && subject && asSubject(subject) === subject ? parsePath(path) : undefined;
  if (!origin || !parsed || "error" in parsed) return selector;
  return { origin: { ...origin, text: subject }, steps: [...parsed.steps, ...steps] };
}

/** For a selector that leads into a module system's `config`: the same place in its `options`. */
export function optionsAt(scope: Scope, { origin, steps }: Selector): Lazy | undefined {
  const ev = scope.evaluator;
  const at = steps.findLastIndex((step) => step.kind === "attr" && step.name === "config");
  const system = at < 0 ? undefined : attempt(() => scope.valueAt({ origin, steps: steps.slice(0, at) }));
  if (system instanceof NixError || !isModuleSystem(ev, system)) return undefined;
  let options = system.lookUp(ev.symbols, "options");
  for (const step of steps.slice(at + 1))
    options = step.kind === "attr" ? optionsBelow(ev, options, step.name) : undefined;
  return options;
}

export function rootPair(scope: Scope, typed: Sides<Selector>): Pair {
  const selectors = both(typed, withConfigAsSteps);
  const values = both(selectors, (selector) => defer(() => scope.valueAt(selector)));
  const options = both(selectors, (selector) => optionsAt(scope, selector));
  return { label: "value", values, options, manner: { inConfig: !options.includes(undefined) } };
}
