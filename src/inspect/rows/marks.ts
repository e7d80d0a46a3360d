// The marks of a row: whether my files define something at or below it, and whether it is enabled.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { peek } from "../../../evaluator/values/thunk.ts";
import type { Lazy } from "../../../evaluator/values/value.ts";
import type { Marks } from "../../shared/protocol/row.ts";
import { attrStep, childSelector, indexStep, parentSelector, type Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { HOST_OUTPUTS, isSystem, lastName, MAX_DEPTH, namesNotForeign, waysToHosts } from "../modules/hosts.ts";
import { type Located, locate } from "../modules/locate.ts";
import { myPlaceAt } from "../modules/mine.ts";
import { partsThatExist } from "../modules/my-settings.ts";
import { originOf } from "../modules/origins.ts";
import { bytesAttribute, hasAttribute } from "../modules/read.ts";
import { retirementAt } from "../modules/retired.ts";
import { asItems, tryForce } from "../values/read.ts";

const MAX_WAYS = 200;
/** The names of types. Others, such as a package or a long text, may take seconds and have no `enable`. */
const MAY_BE_SET = /submodule|attrs|anything|unspecified|either|nullOr|coerced/i;

/** Under `options`, what lies inside an option is its declaration, and no setting. */
const isInDeclaration = ({ side, path, place }: Located): boolean =>
  side === "options" && place.path.length < path.length;

/** A list is merged from several; an item is mine if it came with one of mine. */
function isMyItem(scope: Scope, selector: Selector, { system, holder, path }: Located, at: number): boolean {
  if (myPlaceAt(scope, system, path.slice(0, at)) === undefined) return false;
  const [list, item] = [system.follow(path.slice(0, at)), system.follow(path.slice(0, at + 1))];
  if (item.kind !== "setting") return false;
  const mine = (item.outcome()?.winners ?? []).filter((definition) => originOf(scope, definition).isMine);
  if (item !== list) return mine.length > 0;
  // The type, or an `apply`, hides which list an index came from. The item itself tells.
  const steps = selector.steps.slice(0, holder.steps.length + at + 2);
  const value = attempt(() => scope.valueAt({ ...selector, steps }));
  const isWhole = list.path.length === at;
  return (
    mine.length > 0 && (!isWhole || mine.some((each) => asItems(tryForce(each.value)).some((own) => own === value)))
  );
}

function isSetInSystem(scope: Scope, selector: Selector, located: Located): boolean {
  if (isInDeclaration(located)) return false;
  const at = located.path.findIndex((step) => step.kind !== "attr");
  if (at < 0) return myPlaceAt(scope, located.system, located.path) !== undefined;
  return located.side === "config" && at === located.path.length - 1 && isMyItem(scope, selector, located, at);
}

/** By names, and by what is evaluated already: no host is evaluated to mark it. */
function leadsToSystem(scope: Scope, lazy: Lazy, name: Bytes | undefined, depth: number): boolean {
  if (HOST_OUTPUTS.has(name ?? "")) return true;
  const [ev, value] = [scope.evaluator, peek(lazy)];
  if (!(value instanceof Attrs) || isSystem(ev, value)) return value instanceof Attrs;
  const ways = depth > 0 && value.weight <= MAX_WAYS ? waysToHosts(scope, value, name) : [];
  return ways.some((way) => leadsToSystem(scope, value.lookUp(ev.symbols, way) ?? null, way, depth - 1));
}

function isAboveMySystem(scope: Scope, selector: Selector): boolean {
  const [above, name] = [parentSelector(selector), lastName(selector)];
  const parent = above && attempt(() => scope.valueAt(above));
  if (above === undefined || name === undefined || !(parent instanceof Attrs) || parent.weight > MAX_WAYS) return false;
  const lazy = parent.lookUp(scope.evaluator.symbols, name);
  if (lazy === undefined || lastName({ steps: selector.steps.slice(0, 1) }) === "inputs") return false;
  if (isSystem(scope.evaluator, parent) || !waysToHosts(scope, parent, lastName(above)).includes(name)) return false;
  const isHost = HOST_OUTPUTS.has(lastName({ steps: [...scope.opened.attrPath, ...above.steps] }) ?? "");
  return isHost || leadsToSystem(scope, lazy, name, MAX_DEPTH);
}

function isEnabledAt(scope: Scope, selector: Selector, { side, place }: Located): boolean {
  if (side !== "config" || retirementAt(scope, selector) !== undefined) return false;
  const type = place.kind === "setting" ? bytesAttribute(scope.evaluator, place.type, "name") : undefined;
  if (type !== undefined && !MAY_BE_SET.test(type)) return false;
  const [set, enable] = [attempt(() => scope.valueAt(selector)), childSelector(selector, attrStep("enable"))];
  if (set instanceof NixError || !hasAttribute(scope.evaluator, set, "enable")) return false;
  return retirementAt(scope, enable) === undefined && attempt(() => scope.valueAt(enable)) === true;
}

export function marksAt(scope: Scope, selector: Selector): Marks {
  const located = locate(scope, selector);
  if (located === undefined) return { isMine: isAboveMySystem(scope, selector), isEnabled: false };
  const isTopOfOptions = located.side === "options" && located.path.length === 0;
  return {
    isMine: !isTopOfOptions && isSetInSystem(scope, selector, located),
    isEnabled: isEnabledAt(scope, selector, located),
  };
}

/** Whether my definitions themselves go on below a value, or it leads to a system. */
export function hasMineBelow(scope: Scope, selector: Selector): boolean {
  const located = locate(scope, selector);
  if (located === undefined) return isAboveMySystem(scope, selector);
  if (located.side === "options" && located.place.kind !== "group") return false;
  const mine = myPlaceAt(scope, located.system, located.path);
  return mine !== undefined && partsThatExist(scope, selector, mine).length > 0;
}

/** The names of a set that stay when the tree is narrowed to mine. Inside a value that I gave whole, all do. */
export function myNames(scope: Scope, selector: Selector, set: Attrs): readonly Bytes[] {
  const ev = scope.evaluator;
  const located = locate(scope, selector);
  if (located === undefined) return isSystem(ev, set) ? ["config"] : namesNotForeign(scope, set);
  const { system, side, path, place } = located;
  const isDeclaration = side === "options" && (place.kind === "setting" || isInDeclaration(located));
  const mine = isDeclaration ? undefined : myPlaceAt(scope, system, path);
  const names = (mine?.children() ?? []).map(([name]) => name).filter((name) => hasAttribute(ev, set, name));
  return names.length > 0 || (place.kind === "group" && !isDeclaration) ? names : set.names(ev.symbols);
}

/** The same for a list. Undefined if all stay. */
export function myIndices(scope: Scope, selector: Selector, length: number): number[] | undefined {
  const located = locate(scope, selector);
  if (located?.side !== "config" || located.path.some((step) => step.kind !== "attr")) return undefined;
  const indices = Array.from({ length }, (_, index) => index).filter((index) => {
    const path = [...located.path, indexStep(index)];
    return isMyItem(scope, childSelector(selector, indexStep(index)), { ...located, path }, located.path.length);
  });
  return indices.length === 0 || indices.length === length ? undefined : indices;
}
