// The way from a root down to the module systems below it, such as a flake's hosts.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import { attrStep, childSelector, type Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { hasAttribute } from "./read.ts";

/** The outputs of a flake that hold hosts, and what each of those is. */
export const HOST_OUTPUTS: ReadonlyMap<Bytes, string> = new Map([
  ["nixosConfigurations", "NixOS configuration"],
  ["darwinConfigurations", "nix-darwin configuration"],
  ["homeConfigurations", "home-manager configuration"],
]);

/** Outputs that are large or costly, and hold no hosts. */
const NO_HOSTS = [
  "packages",
  "legacyPackages",
  "checks",
  "devShells",
  "apps",
  "formatter",
  "hydraJobs",
  "lib",
  "inputs",
];
export const MAX_DEPTH = 3;

/** By its names alone, so that nothing in it is evaluated. */
export const isSystem = (ev: Evaluator, value: Value | undefined): boolean =>
  hasAttribute(ev, value, "config") && hasAttribute(ev, value, "options");

/** The names of a set that stand in my files, or that `lib` made, or that have no place. */
export function namesNotForeign({ evaluator: ev, opened }: Scope, set: Attrs): Bytes[] {
  return set.names(ev.symbols).filter((name) => {
    const file = ev.sources.fileAt(set.positionOf(ev.symbols.intern(name)) ?? 0);
    return file === null || !file.isFile || opened.isMine(file.name) || file.name.endsWith("/lib/attrsets.nix");
  });
}

/** The names of a set below which a host of mine may lie. */
export function waysToHosts(scope: Scope, set: Attrs, name: Bytes | undefined): Bytes[] {
  const ev = scope.evaluator;
  if (name !== undefined && HOST_OUTPUTS.has(name)) return [...set.names(ev.symbols)];
  if (["outPath", "_type", "callPackage"].some((each) => hasAttribute(ev, set, each))) return [];
  const known = [...HOST_OUTPUTS.keys()].filter((each) => hasAttribute(ev, set, each));
  return [...new Set([...known, ...namesNotForeign(scope, set).filter((each) => !NO_HOSTS.includes(each))])];
}

export function lastName({ steps }: Selector): Bytes | undefined {
  const step = steps.at(-1);
  return step?.kind === "attr" ? step.name : undefined;
}

/** The module systems at or below a value. Each is evaluated as far as its names, when its turn comes. */
export function* systemsBelow(scope: Scope, selector: Selector, depth = MAX_DEPTH): Generator<Selector> {
  const value = attempt(() => scope.valueAt(selector));
  const isHost = HOST_OUTPUTS.has(lastName({ steps: selector.steps.slice(0, -1) }) ?? "");
  // A host that fails is still a host: whoever reads it learns why.
  if (value instanceof Attrs ? isSystem(scope.evaluator, value) : isHost) yield selector;
  else if (value instanceof Attrs && depth > 0) {
    for (const name of waysToHosts(scope, value, lastName(selector))) {
      yield* systemsBelow(scope, childSelector(selector, attrStep(name)), depth - 1);
    }
  }
}
