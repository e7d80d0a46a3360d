// Gives selectors their values. Each expression, binding and application is made once and kept as a thunk, so every
// request below it shares its work, and a cancelled one resumes.

import { encode } from "../../evaluator/base/bytes.ts";
import { attempt } from "../../evaluator/errors/attempt.ts";
import { NixError } from "../../evaluator/errors/error.ts";
import { call } from "../../evaluator/eval/call.ts";
import type { Evaluator } from "../../evaluator/evaluator.ts";
import type { CalledFlake } from "../../evaluator/flakes/call-flake.ts";
import { Attrs, makeAttrs } from "../../evaluator/values/attrs.ts";
import { isCallable } from "../../evaluator/values/callable.ts";
import { defer, force } from "../../evaluator/values/thunk.ts";
import type { Lazy, Value } from "../../evaluator/values/value.ts";
import { expressionOf, wordsOf } from "../shared/selectors/expression.ts";
import { childSelector, type Expression, type Selector, type Step, selectorKey } from "../shared/selectors/selector.ts";
import { isGlobal } from "../shared/text/names.ts";
import { childOf, fitStep, takeStep } from "./follow.ts";
import type { OpenTarget } from "./open.ts";

export class Scope {
  readonly evaluator: Evaluator;
  private readonly made = new Map<string, Lazy>();

  constructor(
    readonly opened: OpenTarget,
    /** The variables of the frame that an `Expression` names. */
    readonly frameVariables?: (scope: Scope, frame: string) => Attrs,
  ) {
    this.evaluator = opened.evaluator;
  }

  /** Evaluates all that leads to the value, but not the value. */
  lazyAt(selector: Selector): Lazy {
    let lazy = selector.origin ? this.expression(selector.origin) : this.opened.root;
    selector.steps.forEach((step, at) => {
      const parent = force(lazy);
      if (step.kind !== "apply") lazy = this.besideRoot(selector, at) ?? takeStep(this.evaluator, parent, step);
      else {
        const key = selectorKey({ ...selector, steps: selector.steps.slice(0, at + 1) });
        lazy = this.once(key, () => call(this.evaluator, parent, this.expression(step.argument)));
      }
    });
    return lazy;
  }

  valueAt(selector: Selector): Value {
    return force(this.lazyAt(selector));
  }

  /** The longest start of `selector` that exists, with its steps fitted to the values. That value may itself fail. */
  nearest(selector: Selector): Selector {
    let found: Selector = { ...selector, steps: [] };
    for (const step of selector.steps) {
      const parent = attempt(() => this.valueAt(found));
      if (parent instanceof NixError) break;
      if (!this.canTake(parent, step) && this.besideRoot(selector, found.steps.length) === undefined) break;
      found = childSelector(found, fitStep(this.evaluator, parent, step));
    }
    return found;
  }

  /** The root's attributes, if it is a set that evaluates. */
  rootAttrs(): Attrs | undefined {
    const root = attempt(() => force(this.opened.root));
    return root instanceof Attrs ? root : undefined;
  }

  /** The target's flake, if it is one that opens. */
  flake(): CalledFlake | undefined {
    if (this.opened.spec.target.kind === "flake" && this.opened.flake === undefined) this.rootAttrs();
    return this.opened.flake;
  }

  /** A flake's `inputs` and `self` count as attributes of the root, unless the root has its own of that name. */
  flakeVariable(name: string): Lazy | undefined {
    if (name !== "inputs" && name !== "self") return undefined;
    return this.rootAttrs()?.lookUp(this.evaluator.symbols, name) === undefined ? this.flake()?.[name] : undefined;
  }

  private besideRoot({ origin, steps }: Selector, at: number): Lazy | undefined {
    return at === 0 && origin === undefined && steps[0].kind === "attr" ? this.flakeVariable(steps[0].name) : undefined;
  }

  private canTake(parent: Value, step: Step): boolean {
    return step.kind === "apply" ? isCallable(parent) : childOf(this.evaluator, parent, step) !== undefined;
  }

  private once(key: string, compute: () => Value): Lazy {
    const lazy = this.made.get(key) ?? defer(compute);
    this.made.set(key, lazy);
    return lazy;
  }

  private expression(expression: Expression): Lazy {
    return this.once(selectorKey({ origin: expression, steps: [] }), () =>
      this.evaluator.evalText(encode(expression.text), encode(this.opened.spec.cwd), this.variables(expression)),
    );
  }

  /** As under `with root;`, bindings hide the root's attributes, and those do not hide Nix's own names. */
  private variables({ text, bindings, frame }: Expression): Attrs {
    const { symbols } = this.evaluator;
    const root = frame === undefined ? this.rootAttrs() : this.frameVariables?.(this, frame);
    const entries = [...new Set(wordsOf(text))].flatMap((name): [string, Lazy][] => {
      const at = bindings.findLastIndex((binding) => binding.name === name);
      if (at >= 0) {
        return [[name, this.expression(expressionOf(bindings[at].text, bindings.slice(0, at), bindings[at].frame))]];
      }
      if (frame === undefined && isGlobal(name)) return [];
      const attribute = root?.lookUp(symbols, name) ?? (frame === undefined ? this.flakeVariable(name) : undefined);
      return attribute === undefined ? [] : [[name, attribute]];
    });
    return makeAttrs(symbols, entries);
  }
}
