// The explorer's trees of differences: two values, a target before and after, a value that is tried, and overlays.
import { once } from "../../../evaluator/base/once.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Alteration, ChangeSubject } from "../../shared/protocol/changes.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import { showSelector } from "../../shared/selectors/format.ts";
import type { Selector, Step } from "../../shared/selectors/selector.ts";
import type { OpenTarget } from "../../target/open.ts";
import { Scope } from "../../target/scope.ts";
import { DiffNode } from "../diff/comparison.ts";
import { both } from "../diff/pair.ts";
import { rootPair } from "../diff/root.ts";
import { ValueTree } from "../diff/value-tree.ts";
import { locate } from "../modules/locate.ts";
import { beforeOverlays } from "../overlays/before.ts";
import { overlaidAt } from "../overlays/overlays.ts";
import type { Tree } from "../trees/tree.ts";
import { BeforeAfter } from "./before-after.ts";
import { deferredTree, findingsTree } from "./findings-tree.ts";
import { localLink } from "./link.ts";
import { planOf } from "./plan.ts";
import { Side } from "./side/side.ts";

type OpenOther = (spec: TargetSpec) => OpenTarget;

const CARD_CONTEXT = 3;

const nameOf = (selector: Selector): string => showSelector(selector) || "(root)";

function titleOf(alteration: Alteration): string {
  switch (alteration.kind) {
    case "since":
      return `since ${alteration.revision}`;
    case "update":
      return `after an update${alteration.inputs.length > 0 ? ` of ${alteration.inputs.join(", ")}` : ""}`;
    case "against":
      return "against another target";
    case "set":
      return alteration.settings.map(([option, expr]) => `${option} = ${expr}`).join("; ");
  }
}

function alteredTree(scope: Scope, at: Selector, alteration: Alteration, openOther: OpenOther): Tree {
  const { spec } = scope.opened;
  const sides = once(() =>
    both(planOf(spec, alteration), (plan) => ({
      ...plan,
      scope: plan.spec === spec ? scope : new Scope(openOther(plan.spec)),
    })),
  );
  return findingsTree(scope.evaluator, titleOf(alteration), (steps: readonly Step[]) => {
    const selector = locate(scope, at)?.holder ?? at;
    const links = both(sides(), (side) =>
      localLink(new Side(side.scope, { selector, steps, trials: side.trials }), side.name, false),
    );
    return new BeforeAfter(scope.evaluator, links, alteration.kind, CARD_CONTEXT);
  });
}

function trialTree(scope: Scope, selector: Selector, expr: string, openOther: OpenOther): Tree {
  return deferredTree(expr, () => {
    const located = locate(scope, selector);
    const steps = located?.side === "config" ? located.path : (located?.place.path ?? []);
    if (steps.length === 0) throw new NixError("a value can be tried only for an option");
    return alteredTree(scope, selector, { kind: "set", settings: [[showSelector({ steps }), expr]] }, openOther);
  });
}

function overlayTree(scope: Scope, selector: Selector): Tree {
  return deferredTree("before the overlays", () => {
    const overlaid = overlaidAt(scope, selector);
    if (!overlaid) throw new NixError("no overlay defines this value");
    const label = nameOf({ steps: overlaid.steps });
    const before = once(() => beforeOverlays(scope.evaluator, overlaid));
    const root = (): DiffNode => new DiffNode({ label, values: [before(), scope.lazyAt(selector)], manner: {} });
    return new ValueTree(scope.evaluator, `${label} before the overlays`, root, [undefined, selector]);
  });
}

/** `openOther` opens a second evaluation, with the hooks and the permissions of the first. */
export function changeTree(scope: Scope, subject: ChangeSubject, openOther: OpenOther): Tree {
  switch (subject.kind) {
    case "change":
      return alteredTree(scope, subject.selector, subject.alteration, openOther);
    case "trial":
      return trialTree(scope, subject.selector, subject.expr, openOther);
    case "overlays":
      return overlayTree(scope, subject.selector);
    case "diff": {
      const sides = [subject.left, subject.right] as const;
      const root = once(() => new DiffNode(rootPair(scope, sides)));
      return new ValueTree(scope.evaluator, sides.map(nameOf).join(" → "), root, sides);
    }
  }
}
