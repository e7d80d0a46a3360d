import type { Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { standInAt } from "../flakes/outputs.ts";
import { hasMineBelow } from "./marks.ts";
import { previewAt } from "./preview.ts";

/** Whether unfolding many rows at once goes into this one: a plain set or list, which is not inside itself. */
export function isUnfoldable(scope: Scope, selector: Selector, onlyMine = false): boolean {
  if (onlyMine && !hasMineBelow(scope, selector)) return false;
  const { kind, size } = previewAt(scope, selector);
  if ((kind !== "set" && kind !== "list") || size === 0 || standInAt(scope, selector)) return false;
  const value = scope.valueAt(selector);
  return selector.steps.every((_, at) => scope.valueAt({ ...selector, steps: selector.steps.slice(0, at) }) !== value);
}
