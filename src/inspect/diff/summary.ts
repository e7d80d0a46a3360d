import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Change } from "../../shared/protocol/changes.ts";
import type { Preview } from "../../shared/protocol/row.ts";
import type { Step } from "../../shared/selectors/selector.ts";
import { previewOf } from "../rows/preview.ts";
import type { DiffNode } from "./comparison.ts";
import { both, type Sides } from "./pair.ts";
import { withoutHashes } from "./text.ts";

export interface Description {
  readonly change: Change;
  readonly summary: string;
  readonly previews: Sides<Preview | undefined>;
}

/** From a compared value to this one, where a selector leads there. */
export function stepsTo(node: DiffNode, side: 0 | 1): Step[] | undefined {
  const steps: Step[] = [];
  for (let on = node; on.parent; on = on.parent) {
    const step = on.pair.steps?.[side];
    if (!step) return undefined;
    steps.push(step);
  }
  return steps.reverse();
}

export function describeNode(ev: Evaluator, node: DiffNode, change: Change): Description {
  const previews = both(node.outcomes, (outcome) => (outcome === undefined ? outcome : previewOf(ev, outcome)));
  const shown = previews.flatMap((preview) => (preview ? [withoutHashes(preview.text)] : []));
  const summary = node.verdict?.summary ?? [...new Set(shown)].join(" → ");
  return { change, summary, previews };
}
