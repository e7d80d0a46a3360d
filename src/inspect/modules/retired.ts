// Removed and renamed options stay in `config`, where reading one throws or prints a warning. They are known by
// their declarations, so their rows can say so quietly, without evaluating them.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import { parentSelector, type Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { attribute, textAttribute } from "../values/read.ts";
import { locate } from "./locate.ts";
import { bytesAttribute, hasAttribute, isOption, setAt } from "./read.ts";

/** "removed", "renamed to x" and so on; undefined for an option in use. */
export function retirementOf(ev: Evaluator, option: Attrs): string | undefined {
  if (attribute(ev, option, "visible") !== false) return undefined;
  const [hasApply, hasDefault] = ["apply", "default"].map((name) => hasAttribute(ev, option, name));
  if (hasAttribute(ev, option, "description")) {
    const description = hasApply ? (textAttribute(ev, option, "description") ?? "") : "";
    const successor = /^Alias of (?:\{option\}`|<option>)(.*?)(?:`|<\/option>)\.$/.exec(description)?.[1];
    return successor && `renamed to ${successor}`;
  }
  if (hasApply) return hasDefault ? undefined : "removed";
  return bytesAttribute(ev, option, "default") === "_mkMergedOptionModule" ? "replaced by another option" : undefined;
}

/** A group counts if it holds nothing else, as after the removal of a whole service. */
function retirementIn(ev: Evaluator, options: Attrs, name: Bytes): string | undefined {
  const member = setAt(ev, options, name);
  if (member === undefined || member.size === 0) return undefined;
  if (isOption(ev, member)) return retirementOf(ev, member);
  const isEmptied = member.names(ev.symbols).every((inner) => retirementIn(ev, member, inner) !== undefined);
  return isEmptied ? "only removed or renamed options" : undefined;
}

function optionsAt(scope: Scope, selector: Selector): Attrs | undefined {
  const located = locate(scope, selector);
  if (located === undefined || located.place.path.length !== located.path.length) return undefined;
  const { system, side, place } = located;
  return side === "options" && place.kind === "setting" && !place.isPart ? undefined : system.groupAt(place)?.options;
}

/** What a row under `config` or `options` shows in place of its value, if its option is gone. */
export function retirementAt(scope: Scope, selector: Selector): string | undefined {
  const [parent, step] = [parentSelector(selector), selector.steps.at(-1)];
  if (parent === undefined || step?.kind !== "attr") return undefined;
  const options = optionsAt(scope, parent);
  return options && retirementIn(scope.evaluator, options, step.name);
}

/** The names in a set under `config` or `options` whose options are gone, so that a tree can list them last. */
export function retiredChildren(scope: Scope, selector: Selector): Bytes[] {
  const ev = scope.evaluator;
  const options = optionsAt(scope, selector);
  return options?.names(ev.symbols).filter((name) => retirementIn(ev, options, name) !== undefined) ?? [];
}
