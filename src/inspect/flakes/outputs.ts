// What a flake offers, as far as the names of its outputs tell. Hosts, other systems and inputs are costly, so their
// rows and cards stand in for them until they are opened.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { type InputEdge, inputEdgeOf } from "../../../evaluator/flakes/call-flake.ts";
import { attrStep, ROOT, type Selector, type Step } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { HOST_OUTPUTS, isSystem } from "../modules/hosts.ts";
import { hasAttribute } from "../modules/read.ts";
import { textAttribute } from "../values/read.ts";

const SHOWN_AT_FIRST = ["packages", "devShells", "checks"];
const PER_SYSTEM = [
  ...SHOWN_AT_FIRST,
  "legacyPackages",
  "apps",
  "formatter",
  "bundlers",
  "defaultPackage",
  "defaultApp",
  "devShell",
];
const SYSTEM = /^\w+-[a-z]+\d*$/;

export type StandIn =
  | { readonly kind: "input"; readonly name: Bytes; readonly edge: InputEdge }
  /** A module system's `graph`, for which it calls every module again and repeats what they log. */
  | { readonly kind: "graph" }
  | { readonly kind: "host"; readonly name: Bytes; readonly output: Bytes }
  | { readonly kind: "system"; readonly name: Bytes; readonly output: Bytes };

/** `self` has no row, so it opens as an expression. This gives the same value as a path from the root. */
export function asFlakePath(scope: Scope, selector: Selector): Selector {
  const { origin, steps } = selector;
  const isVariable =
    origin?.bindings.length === 0 && origin.frame === undefined && scope.flakeVariable(origin.text) !== undefined;
  return isVariable ? { steps: [attrStep(origin.text), ...steps] } : selector;
}

/** From the outputs of the target's flake. Undefined for other targets. A step that is no name is empty. */
function namesOf(scope: Scope, selector: Selector): Bytes[] | undefined {
  const { origin, steps } = asFlakePath(scope, selector);
  if (origin !== undefined || scope.flake() === undefined) return undefined;
  const names = (path: readonly Step[]): Bytes[] => path.map((step) => (step.kind === "attr" ? step.name : ""));
  return scope.flakeVariable(names(steps)[0]) === undefined
    ? names([...scope.opened.attrPath, ...steps])
    : names(steps);
}

/** From the outputs of the nearest flake on the way. */
function outputPath(scope: Scope, selector: Selector): Bytes[] | undefined {
  const names = namesOf(scope, selector);
  while (names !== undefined && ["self", "outputs", "inputs"].includes(names[0]) && names.length > 1) {
    names.splice(0, names[0] === "inputs" ? 2 : 1);
  }
  return names;
}

export const isFlakeRoot = (scope: Scope, selector: Selector): boolean => namesOf(scope, selector)?.length === 0;

export function isPerSystem(scope: Scope, selector: Selector): boolean {
  const names = outputPath(scope, selector);
  return names?.length === 1 && PER_SYSTEM.includes(names[0]);
}

/** Evaluates what leads to the value, but not the value. */
export function standInAt(scope: Scope, selector: Selector): StandIn | undefined {
  const last = selector.steps.at(-1);
  if (last?.kind !== "attr") return undefined;
  const lazy = attempt(() => scope.lazyAt(selector));
  if (lazy instanceof NixError) return undefined;
  const edge = inputEdgeOf(lazy);
  if (edge !== undefined) return { kind: "input", name: last.name, edge };
  const parent = last.name === "graph" ? scope.valueAt({ ...selector, steps: selector.steps.slice(0, -1) }) : undefined;
  if (isSystem(scope.evaluator, parent)) return { kind: "graph" };
  const [output, name, ...rest] = outputPath(scope, selector) ?? [];
  if (name === undefined || rest.length > 0) return undefined;
  if (HOST_OUTPUTS.has(output)) return { kind: "host", name, output };
  const isOther = PER_SYSTEM.includes(output) && SYSTEM.test(name) && name !== scope.evaluator.host.system;
  return isOther ? { kind: "system", name, output } : undefined;
}

export function descriptionOf({ evaluator: ev }: Scope, folder: Bytes): string | undefined {
  return textAttribute(ev, ev.importFile(`${folder}/flake.nix`), "description")?.trim() || undefined;
}

/** The root of a flake lists its inputs too, unless it has none. */
export const hasInputsRow = (scope: Scope): boolean =>
  isFlakeRoot(scope, ROOT) && (scope.flake()?.inputs.size ?? 0) > 0;

/** A line for above the tree, and the rows to unfold, parents first. No output is evaluated, so some may not exist. */
export function overviewOf(scope: Scope): { about?: string; unfold: Selector[] } {
  const [ev, flake] = [scope.evaluator, scope.flake()];
  if (flake === undefined || !isFlakeRoot(scope, ROOT)) return { unfold: [] };
  const { folder } = flake.source;
  const isOffered = (name: Bytes): boolean => hasAttribute(ev, scope.rootAttrs(), name);
  // The checks and shells of nixpkgs itself each evaluate a good part of it.
  const perSystem = scope.opened.isMine(`${folder}/flake.nix`) ? SHOWN_AT_FIRST.filter(isOffered) : [];
  const paths = [
    ...[...HOST_OUTPUTS.keys()].filter(isOffered).map((name) => [name]),
    ...perSystem.flatMap((name) => [[name], [name, ev.host.system]]),
    ...(hasInputsRow(scope) ? [["inputs"]] : []),
  ];
  const about = descriptionOf(scope, folder)?.replace(/\s+/g, " ");
  return { about, unfold: paths.map((names) => ({ steps: names.map(attrStep) })) };
}
