// What NixOS, nix-darwin and home-manager make of a configuration: one derivation for all of it, and the options that
// install packages into that. They are told apart by the options that they declare, so no setting is evaluated.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { attrStep, childSelector, type Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { locate } from "./locate.ts";
import { hasAttribute, setAt } from "./read.ts";

type Kind = "NixOS" | "nix-darwin" | "home-manager";

export interface Whole {
  readonly kind: Kind;
  /** Of the set of its settings, such as `config` or `config.home-manager.users.ann`. */
  readonly config: Selector;
  /** Of what is built, such as `config.system.build.toplevel`. */
  readonly derivation: Selector;
}

interface Traits {
  readonly kind: Kind;
  /** Options that only this kind declares together. */
  readonly declares: readonly string[];
  readonly derivation: string;
}

const KINDS: readonly Traits[] = [
  { kind: "home-manager", declares: ["home.activationPackage"], derivation: "home.activationPackage" },
  { kind: "nix-darwin", declares: ["system.build", "launchd.daemons"], derivation: "system.build.toplevel" },
  { kind: "NixOS", declares: ["system.build", "environment.systemPackages"], derivation: "system.build.toplevel" },
];

/** A star stands for each name of a set. */
const SYSTEM_LISTS = ["environment.systemPackages", "users.users.*.packages", "fonts.packages"];

const below = (start: Selector, path: string): Selector => path.split(".").map(attrStep).reduce(childSelector, start);

/** The whole that `selector` stands for: a module system, its `config`, or a home-manager user inside a system. */
export function wholeAt(scope: Scope, selector: Selector): Whole | undefined {
  const ev = scope.evaluator;
  const inner = below(selector, "config");
  const isHolder = locate(scope, inner)?.holder.steps.length === selector.steps.length;
  const config = isHolder ? inner : selector;
  const located = locate(scope, config);
  if (located?.side !== "config" || located.place.path.length !== located.path.length) return undefined;
  const options = located.system.groupAt(located.place)?.options;
  const isDeclared = (path: string): boolean => {
    const [group, name] = path.split(".");
    return hasAttribute(ev, setAt(ev, options, group), name);
  };
  const traits = KINDS.find(({ declares }) => declares.every(isDeclared));
  return traits && { kind: traits.kind, config, derivation: below(config, traits.derivation) };
}

/** The nearest whole that holds the value at `selector`, or is it. */
export function wholeAround(scope: Scope, selector: Selector): Whole | undefined {
  for (let length = selector.steps.length; length >= 0; length--) {
    const whole = wholeAt(scope, { ...selector, steps: selector.steps.slice(0, length) });
    if (whole !== undefined) return whole;
  }
  return undefined;
}

/** The selectors that exist along `pattern`. What they end in is not evaluated. */
export function expandBelow(scope: Scope, start: Selector, pattern: string): Selector[] {
  const ev = scope.evaluator;
  const step = (selector: Selector, name: string): Selector[] => {
    const set = attempt(() => scope.valueAt(selector));
    if (!(set instanceof Attrs)) return [];
    const names = name === "*" ? set.names(ev.symbols) : hasAttribute(ev, set, name) ? [name] : [];
    return names.map((each) => childSelector(selector, attrStep(each)));
  };
  return pattern.split(".").reduce((found, name) => found.flatMap((selector) => step(selector, name)), [start]);
}

/** The home-manager users inside a system. */
export const homesIn = (scope: Scope, { config }: Whole): Whole[] =>
  expandBelow(scope, config, "home-manager.users.*").flatMap((user) => wholeAt(scope, user) ?? []);

/** The options whose values list the packages that a whole installs, those of its home-manager users first. */
export function packageLists(scope: Scope, whole: Whole): Selector[] {
  if (whole.kind === "home-manager") return expandBelow(scope, whole.config, "home.packages");
  return [
    ...homesIn(scope, whole).flatMap((home) => packageLists(scope, home)),
    ...SYSTEM_LISTS.flatMap((pattern) => expandBelow(scope, whole.config, pattern)),
  ];
}
