// Finds what one side of a comparison is about: a whole system, a derivation, the systems of a flake, or any other value.
import type { Bytes } from "../../../../evaluator/base/bytes.ts";
import { NixError } from "../../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../../evaluator/evaluator.ts";
import { type Attrs, makeAttrs, NO_ATTRS } from "../../../../evaluator/values/attrs.ts";
import { force } from "../../../../evaluator/values/thunk.ts";
import { update } from "../../../../evaluator/values/update.ts";
import type { Lazy, Value } from "../../../../evaluator/values/value.ts";
import { attrStep, childSelector, ROOT, type Selector, type Step } from "../../../shared/selectors/selector.ts";
import type { Scope } from "../../../target/scope.ts";
import { isModuleSystem } from "../../diff/options.ts";
import { HOST_OUTPUTS } from "../../modules/hosts.ts";
import { setAt } from "../../modules/read.ts";
import { type Whole, wholeAround, wholeAt } from "../../modules/whole.ts";
import { type Trial, withTrial } from "./trial.ts";

/** Which value of a target a side is. */
export interface Order {
  /** Without one, the value that the target names. */
  readonly selector?: Selector;
  readonly steps: readonly Step[];
  readonly trials: readonly Trial[];
}

export interface Subject {
  readonly scope: Scope;
  readonly selector: Selector;
  readonly whole?: Whole;
  /** The steps to each system of a flake. They are compared one by one, and not as a part of `value`. */
  readonly systems: readonly Step[][];
  readonly value: Value;
  /** The options that are tried, below `selector`. */
  readonly tried: readonly (readonly Bytes[])[];
  /** Where `selector` leads in the target as it is, without the trials. */
  readonly shown: Selector;
}

/** The names under which a system's own derivation is found. */
const RESULTS = ["system", "toplevel", "activationPackage"];
const CONFIG = attrStep("config");

const isNamed = (step: Step | undefined, names: readonly string[]): boolean =>
  step?.kind === "attr" && names.includes(step.name);

const upTo = (selector: Selector, length: number): Selector => ({
  ...selector,
  steps: selector.steps.slice(0, length),
});

function wholeFor(scope: Scope, selector: Selector): Whole | undefined {
  if (!isNamed(selector.steps.at(-1), RESULTS)) return wholeAt(scope, selector);
  const whole = wholeAround(scope, selector);
  return whole && scope.valueAt(whole.derivation) === scope.valueAt(selector) ? whole : undefined;
}

/** The systems' names stay, so that one that is added or removed shows. */
function withoutSystems(ev: Evaluator, value: Value): Pick<Subject, "systems" | "value"> {
  const sets = [...HOST_OUTPUTS.keys()].flatMap((kind) => {
    const names = setAt(ev, value, kind)?.names(ev.symbols);
    return names ? [{ kind, names }] : [];
  });
  const emptied = sets.map(({ kind, names }): [Bytes, Lazy] => [
    kind,
    makeAttrs(
      ev.symbols,
      names.map((name) => [name, NO_ATTRS]),
    ),
  ]);
  return {
    systems: sets.flatMap(({ kind, names }) => names.map((name) => [attrStep(kind), attrStep(name)])),
    value: sets.length === 0 ? value : update(value as Attrs, makeAttrs(ev.symbols, emptied)),
  };
}

function subjectAt(scope: Scope, given: Selector): Subject {
  const ev = scope.evaluator;
  const whole = wholeFor(scope, given);
  const selector = whole?.config ?? (isModuleSystem(ev, scope.valueAt(given)) ? childSelector(given, CONFIG) : given);
  return { scope, selector, shown: selector, whole, tried: [], ...withoutSystems(ev, scope.valueAt(selector)) };
}

function triedSubject(base: Scope, selector: Selector, trials: readonly Trial[]): Subject {
  const ev = base.evaluator;
  const lengths = Array.from({ length: selector.steps.length + 1 }, (_, length) => length);
  const length = lengths.find((each) => isModuleSystem(ev, base.valueAt(upTo(selector, each))));
  if (length === undefined) {
    const subject = subjectAt(base, selector);
    if (subject.systems.length > 0) return subject;
    throw new NixError("a value can be tried only in a module system, such as a NixOS or home-manager configuration");
  }
  const holder = upTo(selector, length);
  const given = selector.steps.slice(length);
  const steps = isNamed(given[0], [...RESULTS, "options"]) ? [] : given;
  // Where a home-manager user inside a system is named, the options are that user's.
  const isUser = steps.length === 4 && isNamed(steps[1], ["home-manager"]) && isNamed(steps[2], ["users"]);
  const prefix = isUser ? steps.slice(1).flatMap((step) => ("name" in step ? step.name : [])) : [];
  const scope = trials.reduce(
    (earlier, { path, expr }) =>
      withTrial(earlier, earlier === base ? holder : ROOT, { path: [...prefix, ...path], expr }),
    base,
  );
  // A value that does not fit its option is an error, even if nothing reads it.
  for (const { path } of trials) scope.valueAt({ steps: [CONFIG, ...[...prefix, ...path].map(attrStep)] });
  const subject = subjectAt(scope, { steps });
  const shown = subject.selector.steps.reduce(childSelector, holder);
  return { ...subject, shown, tried: subject.whole ? trials.map(({ path }) => path) : [] };
}

export function subjectOf(scope: Scope, { selector, steps, trials }: Order): Subject {
  force(scope.opened.root);
  const place = steps.reduce(childSelector, selector ?? { steps: scope.opened.start });
  return trials.length > 0 ? triedSubject(scope, place, trials) : subjectAt(scope, place);
}
