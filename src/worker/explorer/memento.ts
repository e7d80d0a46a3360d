// Tells whether a reload changed a value, without keeping the old evaluation alive.
//
// A memento records the parts of a value that had been evaluated, nearest first. Checking it evaluates only those same
// parts again, so it finds a change inside a folded row, and never runs what the user had not run before.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isList, itemsOf } from "../../../evaluator/values/lists.ts";
import { force, peek } from "../../../evaluator/values/thunk.ts";
import type { Lazy, Value } from "../../../evaluator/values/value.ts";
import { previewOf } from "../../inspect/rows/preview.ts";
import { attrStep, indexStep, type Selector, type Step } from "../../shared/selectors/selector.ts";
import { childOf, takeStep } from "../../target/follow.ts";
import type { Scope } from "../../target/scope.ts";

const MAX_PARTS = 200;
/** A larger set, such as a package set, is known by its size alone. */
const MAX_NAMES = 500;

export type Memento = readonly { readonly steps: readonly Step[]; readonly print: string }[];

/** Evaluates nothing inside a set or a list. */
function printOf(ev: Evaluator, value: Value): string {
  if (value instanceof Attrs) return `set ${value.size > MAX_NAMES ? value.size : value.names(ev.symbols).join()}`;
  return previewOf(ev, value).fingerprint;
}

function partsOf(ev: Evaluator, value: Value): [Step, Lazy][] {
  if (isList(value))
    return itemsOf(value)
      .slice(0, MAX_NAMES)
      .map((item, index) => [indexStep(index), item]);
  const isSmallSet = value instanceof Attrs && value.size <= MAX_NAMES;
  return isSmallSet ? value.entries(ev.symbols).map(([name, lazy]) => [attrStep(name), lazy]) : [];
}

/** The value, if it and all that leads to it have been evaluated. */
function peekAt(scope: Scope, selector: Selector): Value | undefined {
  const applied = selector.steps.findLastIndex(({ kind }) => kind === "apply") + 1;
  const start = attempt(() => scope.lazyAt({ ...selector, steps: selector.steps.slice(0, applied) }));
  let value = start instanceof NixError ? undefined : peek(start);
  for (const step of selector.steps.slice(applied)) {
    const child = value === undefined ? undefined : childOf(scope.evaluator, value, step);
    value = child === undefined ? undefined : peek(child);
  }
  return value;
}

export function mementoOf(scope: Scope, selector: Selector): Memento {
  const top = peekAt(scope, selector);
  const found: { steps: Step[]; value: Value }[] = top === undefined ? [] : [{ steps: [], value: top }];
  for (const { steps, value } of found) {
    for (const [step, lazy] of found.length < MAX_PARTS ? partsOf(scope.evaluator, value) : []) {
      const part = peek(lazy);
      if (part !== undefined) found.push({ steps: [...steps, step], value: part });
    }
  }
  return found.map(({ steps, value }) => ({ steps, print: printOf(scope.evaluator, value) }));
}

export function differsFrom(memento: Memento, scope: Scope, selector: Selector): boolean {
  const ev = scope.evaluator;
  const partAt = (steps: readonly Step[]): Value =>
    steps.reduce((parent: Value, step) => force(takeStep(ev, parent, step)), scope.valueAt(selector));
  return memento.some(({ steps, print }) => attempt(() => printOf(ev, partAt(steps))) !== print);
}
