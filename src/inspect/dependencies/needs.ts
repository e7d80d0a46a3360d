// What one value needs, together with the values that stand for its dependencies.

import { type Bytes, encode } from "../../../evaluator/base/bytes.ts";
import { contextElements } from "../../../evaluator/base/context.ts";
import { once } from "../../../evaluator/base/once.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { expectAttr, expectString } from "../../../evaluator/values/expect.ts";
import { isList, itemsOf } from "../../../evaluator/values/lists.ts";
import { contextOf, isString, textOf } from "../../../evaluator/values/strings.ts";
import { force, peek } from "../../../evaluator/values/thunk.ts";
import { type Lazy, NixPath, typeOf } from "../../../evaluator/values/value.ts";
import { showSelector, stepLabel } from "../../shared/selectors/format.ts";
import { type Selector, selectorKey } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { type Whole, wholeAround, wholeAt } from "../modules/whole.ts";
import { looksLikeDerivation } from "../values/read.ts";
import { type Chain, Chains } from "./chains.ts";
import { type Dependency, Graph } from "./graph.ts";
import { type Holder, heldBy, holdersIn } from "./holders.ts";

/** `buildInputs.[0]`, and `passthru.paths.[0]`. */
const DEPTH_IN_A_PACKAGE = 3;

const drvPathOf = (ev: Evaluator, drv: Attrs): Bytes => textOf(expectString(ev, expectAttr(ev, drv, "drvPath")));

function pathsIn(ev: Evaluator, lazy: Lazy): Bytes[] {
  const value = force(lazy);
  if (isString(value)) return contextElements(contextOf(value)).map(({ path }) => path);
  if (isList(value)) return itemsOf(value).flatMap((item) => pathsIn(ev, item));
  if (value instanceof NixPath) return [ev.store.copyPath(value.path).text];
  return value instanceof Attrs && looksLikeDerivation(ev, value) ? [drvPathOf(ev, value)] : [];
}

function graphAt(scope: Scope, selector: Selector): Graph {
  const ev = scope.evaluator;
  const value = scope.valueAt(selector);
  if (value instanceof Attrs && looksLikeDerivation(ev, value)) return new Graph(ev, drvPathOf(ev, value));
  const paths = isString(value) || isList(value) ? [...new Set(pathsIn(ev, value))] : undefined;
  const last = selector.steps.at(-1);
  if (paths?.length) return new Graph(ev, { name: last ? stepLabel(last) : `the ${typeOf(value)}`, paths });
  const name = showSelector(selector) || "the target";
  const trouble = paths
    ? `${name} needs nothing: it names no store path`
    : `${name} is of type ${typeOf(value)}; only a derivation, a system, or a string or list with store paths has dependencies`;
  const advice = paths || selector.steps.length > 0 ? "" : ". Name one inside it, as with -A NAME, or try --nixos";
  throw new NixError(encode(trouble + advice));
}

/** A name says more than an index, and a short way more than a long one. */
function plainest(holders: readonly Holder[] = []): Selector | undefined {
  const cost = ({ steps }: Selector): number => steps.length + 2 * steps.filter(({ kind }) => kind === "index").length;
  const selectors = holders.filter(({ isItself }) => isItself).map(({ selector }) => selector);
  return selectors.sort((left, right) => cost(left) - cost(right))[0];
}

export class Needs {
  /** Of the root: for a system, its derivation. */
  readonly selector: Selector;
  readonly graph: Graph;
  readonly chains: Chains;
  /** The configuration that the root is all of. */
  readonly whole: Whole | undefined;
  private readonly inConfig: () => Map<Bytes, Holder[]>;
  private readonly inPackage = new Map<string, Map<Bytes, Holder[]>>();

  constructor(
    readonly scope: Scope,
    start: Selector,
  ) {
    const ev = scope.evaluator;
    this.selector = wholeAt(scope, start)?.derivation ?? start;
    this.graph = graphAt(scope, this.selector);
    this.chains = new Chains(this.graph);
    const around = wholeAt(scope, start) ?? wholeAround(scope, start);
    const built = around && attempt(() => peek(scope.lazyAt(around.derivation)));
    this.whole = built instanceof Attrs && heldBy(ev, built)[0] === this.graph.root.path ? around : undefined;
    this.inConfig = once(() => (around ? holdersIn(ev, scope.valueAt(around.config), around.config) : new Map()));
  }

  /** The settings whose values hold it. */
  holdersOf({ path }: Dependency): readonly Holder[] {
    return this.inConfig().get(path) ?? [];
  }

  /** Of the chain's last derivation, if a setting is that, or an attribute of the one before it. */
  selectorAlong(chain: Chain): Selector | undefined {
    if (chain.length === 1) return this.selector;
    const end = chain[chain.length - 1];
    const setting = plainest(this.holdersOf(end));
    const user = setting ? undefined : this.selectorAlong(chain.slice(0, -1));
    return setting ?? (user && plainest(this.holdersBelow(user).get(end.path)));
  }

  private holdersBelow(user: Selector): Map<Bytes, Holder[]> {
    const key = selectorKey(user);
    const holders =
      this.inPackage.get(key) ?? holdersIn(this.scope.evaluator, this.scope.valueAt(user), user, DEPTH_IN_A_PACKAGE);
    this.inPackage.set(key, holders);
    return holders;
  }
}

/** A tree of dependencies and the chains that are opened from it share one graph. */
const known = new WeakMap<Scope, Map<string, Needs>>();

export function needsAt(scope: Scope, selector: Selector): Needs {
  const bySelector = known.get(scope) ?? new Map<string, Needs>();
  const needs = bySelector.get(selectorKey(selector)) ?? new Needs(scope, selector);
  known.set(scope, bySelector.set(selectorKey(selector), needs));
  return needs;
}
