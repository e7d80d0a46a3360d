// What I set, as a flat list.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { defer } from "../../../evaluator/values/thunk.ts";
import type { Lazy } from "../../../evaluator/values/value.ts";
import { attrStep, childSelector, type Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { type Definition, priorityOf } from "./definitions.ts";
import { systemsBelow } from "./hosts.ts";
import { locate } from "./locate.ts";
import { type MyPlace, myPlaceAt } from "./mine.ts";
import { type Origin, originOf } from "./origins.ts";
import { hasAttribute } from "./read.ts";

export interface MySetting {
  readonly selector: Selector;
  /** Not evaluated. The value that results, or what I wrote if the option is removed or renamed. */
  readonly value: Lazy;
  /** Mine, the strongest first. */
  readonly definitions: readonly Definition[];
  /** Of the first of them. */
  readonly origin: Origin;
  readonly isOverridden: boolean;
}

/** Generated sets can be endless. */
const MAX_DEPTH = 40;

/** An option's `apply`, or a type that we cannot look into, may give the value other names than I wrote. */
export function partsThatExist(scope: Scope, selector: Selector, mine: MyPlace): [Selector, MyPlace][] {
  const children = mine.path.length < MAX_DEPTH ? mine.children() : [];
  const { place } = mine;
  const isReshaped = (child: MyPlace): boolean =>
    child.place === undefined || (place?.kind === "setting" && hasAttribute(scope.evaluator, place.option, "apply"));
  return children
    .map(([name, child]): [Selector, MyPlace] => [childSelector(selector, attrStep(name)), child])
    .filter(([below, child]) => !isReshaped(child) || !(attempt(() => scope.lazyAt(below)) instanceof NixError));
}

export function settingAt(scope: Scope, selector: Selector, mine: MyPlace): MySetting {
  const definitions = mine.definitions().toSorted((left, right) => priorityOf(left) - priorityOf(right));
  const value = mine.isRetired ? definitions[0].value : defer(() => scope.lazyAt(selector));
  return { selector, value, definitions, origin: originOf(scope, definitions[0]), isOverridden: mine.isOverridden() };
}

function* leaves(scope: Scope, selector: Selector, mine: MyPlace): Generator<MySetting> {
  const parts = partsThatExist(scope, selector, mine);
  for (const [below, child] of parts) yield* leaves(scope, below, child);
  if (parts.length === 0 && mine.place?.kind !== "group") yield settingAt(scope, selector, mine);
}

/** The `config` of each module system at or below `selector`, or `selector` itself if it is inside one. */
export function* configsAt(scope: Scope, selector: Selector): Generator<Selector> {
  if (locate(scope, selector)?.side === "config") yield selector;
  else for (const system of systemsBelow(scope, selector)) yield childSelector(system, attrStep("config"));
}

/** In Nix's order. Throws the error of a system whose modules fail; `configsAt` lets one ask each on its own. */
export function* mySettings(scope: Scope, selector: Selector): Generator<MySetting> {
  for (const config of configsAt(scope, selector)) {
    const located = locate(scope, config);
    if (located === undefined) scope.valueAt(config);
    const mine = located && myPlaceAt(scope, located.system, located.path);
    if (mine !== undefined) yield* leaves(scope, config, mine);
  }
}
