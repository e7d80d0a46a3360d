// Stock Nix has no way from `flake#` to a flake's `inputs` or `self`, so a selector that uses them starts at `getFlake`.

import { posix } from "node:path";
import { decode } from "../../../evaluator/base/bytes.ts";
import { quoteString } from "../../../evaluator/base/quote.ts";
import { showFlakeRef } from "../../../evaluator/fetchers/reference.ts";
import type { FlakeSource } from "../../../evaluator/flakes/flake-source.ts";
import { isFollows } from "../../../evaluator/flakes/lock-file.ts";
import type { FlakeNode } from "../../../evaluator/flakes/resolve-inputs.ts";
import { asSubject, inlineBindings, wordsOf } from "../../shared/selectors/expression.ts";
import { type Written, writeSteps } from "../../shared/selectors/format.ts";
import { expressionsOf, type Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { asFlakePath } from "../flakes/outputs.ts";

const OVERRIDDEN: Written = {
  refusal: "stock Nix reaches 'inputs' and 'self' only by getFlake, which knows no --override-input",
};

function getFlake({ input, tree, folder }: FlakeSource): string {
  return `(builtins.getFlake ${quoteString(showFlakeRef({ input, dir: decode(posix.relative(tree.root, folder)) }))})`;
}

/** Whether the flake is the same on its own as it is here. */
function isSelfContained(node: FlakeNode, overridden: readonly string[]): boolean {
  const own = `${node.path.join("/")}/`;
  const reached = new Set([node]);
  for (const each of reached) {
    for (const edge of each.inputs.values()) {
      if (!isFollows(edge)) reached.add(edge);
      else if (!`${edge.join("/")}/`.startsWith(own)) return false;
    }
  }
  return !overridden.some((path) => path.startsWith(own));
}

/** With overrides, only a path into one input can be written, and only if no override reaches into that input. */
function intoInput(scope: Scope, root: FlakeNode, self: string, { origin, steps }: Selector): Written {
  const overridden = scope.opened.spec.overrideInputs.map(([path]) => path);
  const [first, second] = steps.map((step) => (step.kind === "attr" ? step.name : ""));
  const node = origin === undefined && first === "inputs" ? root.inputs.get(second) : undefined;
  if (node === undefined || isFollows(node) || !isSelfContained(node, overridden)) return OVERRIDDEN;
  if (!overridden.includes(second)) return { text: writeSteps(self, steps, "nix") };
  if (typeof node.origin !== "function" || !node.isFlake) return OVERRIDDEN;
  return { text: writeSteps(getFlake(node.origin()), steps.slice(2), "nix") };
}

/** An expression that needs nothing around it. Undefined for a selector that uses neither name. */
export function throughGetFlake(scope: Scope, typed: Selector): Written | undefined {
  const selector = asFlakePath(scope, typed);
  const [flake, { origin, steps }] = [scope.flake(), selector];
  const words = expressionsOf(selector).flatMap((expression) =>
    wordsOf(inlineBindings(expression).replace(/\.[\w'-]+/g, "")),
  );
  const first = origin === undefined && steps[0]?.kind === "attr" ? steps[0].name : "";
  const isVariable = (name: string): boolean => scope.flakeVariable(name) !== undefined;
  if (flake === undefined || ![first, ...words].some(isVariable)) return undefined;
  const self = getFlake(flake.source);
  const { attrPath, spec } = scope.opened;
  const mentioned = [...new Set([first, ...words])].filter(isVariable);
  const needsRoot = words.some((name) => scope.rootAttrs()?.lookUp(scope.evaluator.symbols, name) !== undefined);
  const isPath = !needsRoot && !words.some(isVariable);
  if (spec.overrideInputs.length > 0) return isPath ? intoInput(scope, flake.graph.root, self, selector) : OVERRIDDEN;
  if (isPath) return { text: writeSteps(self, first === "self" ? steps.slice(1) : steps, "nix") };
  const root = writeSteps(`${self}.outputs`, attrPath, "nix");
  const bindings = mentioned.map((name) => `${name} = ${self}${name === "self" ? "" : ".inputs"}; `);
  const body = writeSteps(origin ? asSubject(inlineBindings(origin)) : isVariable(first) ? "" : root, steps, "nix");
  return { text: `let ${bindings.join("")}in ${needsRoot ? `with ${root}; ` : ""}${body}` };
}
