// Where a name that the root lacks is looked for: in the zoomed value, and in the configurations around the cursor.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import type { PromptContext } from "../../shared/protocol/prompt.ts";
import { attrStep, childSelector, ROOT, type Selector, selectorKey } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { standInAt } from "../flakes/outputs.ts";
import { isSystem } from "../modules/hosts.ts";
import { locate } from "../modules/locate.ts";
import { wholeAt } from "../modules/whole.ts";

/** The innermost first, so that a home-manager user comes before the system that holds it. */
function configurationsAround(scope: Scope, selector: Selector): Selector[] {
  const found: Selector[] = [];
  for (let length = selector.steps.length; length >= 0; length--) {
    const above = { ...selector, steps: selector.steps.slice(0, length) };
    const [located, standIn] = [locate(scope, above), standInAt(scope, above)];
    if (located !== undefined) {
      if (located.side === "config" && located.path.length > 0 && wholeAt(scope, above)) found.push(above);
    } else if (standIn === undefined || standIn.kind === "host") {
      const value = attempt(() => scope.valueAt(above));
      if (value instanceof Attrs && isSystem(scope.evaluator, value))
        found.push(childSelector(above, attrStep("config")), above);
    }
  }
  return found;
}

/** In the order in which they are tried. The root is not among them. */
export function surroundings(scope: Scope, { top = ROOT, cursor = top }: PromptContext): Selector[] {
  const all = [top, ...configurationsAround(scope, cursor)];
  const byKey = new Map(all.map((selector) => [selectorKey(selector), selector]));
  byKey.delete(selectorKey(ROOT));
  return [...byKey.values()];
}
