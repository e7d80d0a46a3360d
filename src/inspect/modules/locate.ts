// Finds the module system that a selector passes through, and moves between its `config` and its `options`.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import { attrStep, type Selector, type Step, stepKey } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { hasAttribute, lazyAttribute, setAt } from "./read.ts";
import { ModuleSystem, type Place } from "./system.ts";

export interface Located {
  readonly system: ModuleSystem;
  /** Of the set that holds `config` and `options`. */
  readonly holder: Selector;
  readonly side: "config" | "options";
  /** The selector's own steps, as they would be under `config`. */
  readonly path: readonly Step[];
  /** The deepest place on that path. */
  readonly place: Place;
}

/** By `options`. Keyed by values, so it ties no two evaluators together and holds none alive. */
const systems = new WeakMap<Attrs, ModuleSystem>();

const nameOf = (step: Step | undefined): string | undefined => (step?.kind === "attr" ? step.name : undefined);

function systemAt(scope: Scope, holder: Selector): ModuleSystem | undefined {
  const ev = scope.evaluator;
  const value = attempt(() => scope.valueAt(holder));
  if (value instanceof NixError || !hasAttribute(ev, value, "config")) return undefined;
  const options = setAt(ev, value, "options");
  if (options === undefined || !hasAttribute(ev, options, "_module")) return undefined;
  const system = systems.get(options) ?? new ModuleSystem(ev, options, lazyAttribute(ev, value, "config"));
  systems.set(options, system);
  return system;
}

/** Turns `users.users.valueMeta.attrs.bob.configuration.options.shell` into `users.users.bob.shell`. */
function withoutMeta(steps: readonly Step[]): readonly Step[] {
  const start = steps.findIndex((step) => nameOf(step) === "valueMeta");
  if (start < 0) return steps;
  const entries: Step[] = [];
  let at = start + 1;
  for (; ["attrs", "list"].includes(nameOf(steps[at]) ?? "") && at + 1 < steps.length; at += 2)
    entries.push(steps[at + 1]);
  if (nameOf(steps[at]) !== "configuration" || nameOf(steps[at + 1]) !== "options") return steps;
  return [...steps.slice(0, start), ...entries, ...withoutMeta(steps.slice(at + 2))];
}

export function locate(scope: Scope, selector: Selector): Located | undefined {
  const { steps } = selector;
  for (let at = steps.length - 1; at >= 0; at--) {
    const side = nameOf(steps[at]);
    if (side !== "config" && side !== "options") continue;
    // A submodule's own evaluation is a part of the system around it.
    const isSubmodule =
      nameOf(steps[at - 1]) === "configuration" && steps.slice(0, at).some((step) => nameOf(step) === "valueMeta");
    const holder = { ...selector, steps: steps.slice(0, at) };
    const system = isSubmodule && side === "options" ? undefined : systemAt(scope, holder);
    if (system === undefined) continue;
    const path = side === "config" ? steps.slice(at + 1) : withoutMeta(steps.slice(at + 1));
    return {
      system,
      holder,
      side,
      path,
      place: system.follow(side === "config" ? path : upToOption(system, path, steps.slice(at + 1))),
    };
  }
  return undefined;
}

/** Under `options`, steps past an option lead to its `type` or `default`, and not into its value. */
function upToOption(system: ModuleSystem, path: readonly Step[], steps: readonly Step[]): readonly Step[] {
  let [reached, routeLength]: [readonly Step[], number] = [[], 0];
  for (let length = 1; length <= path.length; length++) {
    const place = system.follow(path.slice(0, length));
    const route = system.routeTo(place);
    const isOnRoute = route.every((step, at) => at < steps.length && stepKey(step) === stepKey(steps[at]));
    if (isOnRoute && route.length > routeLength) [reached, routeLength] = [place.path, route.length];
    if (place.kind === "setting" && !place.isPart && nameOf(steps[route.length]) !== "valueMeta") break;
  }
  return reached;
}

/** The option of a value under `config`, and the value of an option. Undefined outside a module system. */
export function counterpart(scope: Scope, selector: Selector): Selector | undefined {
  const located = locate(scope, selector);
  if (located === undefined) return undefined;
  const { system, holder, side, place } = located;
  const steps =
    side === "config" ? [attrStep("options"), ...system.routeTo(place)] : [attrStep("config"), ...place.path];
  return scope.nearest({ ...holder, steps: [...holder.steps, ...steps] });
}
