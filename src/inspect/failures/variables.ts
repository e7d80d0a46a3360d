// The variables of a frame. A scope at run time is only slots, so their names come from the tree around the frame.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { capturesOf } from "../../../evaluator/eval/captures.ts";
import type { Unit } from "../../../evaluator/eval/unit.ts";
import type { Activation } from "../../../evaluator/eval/unwinding.ts";
import { Formal, Kind, Lambda, Let, NO_NAME, type Node, SetOf } from "../../../evaluator/syntax/tree.ts";
import { type Child, childrenOf } from "../../../evaluator/syntax/walk.ts";
import { Attrs, makeAttrs } from "../../../evaluator/values/attrs.ts";
import type { Env } from "../../../evaluator/values/functions.ts";
import type { Items } from "../../../evaluator/values/lists.ts";
import { peek } from "../../../evaluator/values/thunk.ts";
import { update } from "../../../evaluator/values/update.ts";
import type { Lazy } from "../../../evaluator/values/value.ts";
import { bindingsIn } from "../../target/witness/bindings.ts";
import { tryForce } from "../values/read.ts";

const setOf = ({ words }: Unit, node: Node): Node =>
  words[node] === Kind.Let ? words[node + Let.Bindings] : words[node] === Kind.Set ? node : 0;

/** With the names of `inherit (source)`, which can be frames too. */
function partsOf(unit: Unit, node: Node): Child[] {
  const { words } = unit;
  if (words[node] === Kind.InheritedFrom) return [];
  const set = setOf(unit, node);
  const inherited = set === 0 ? [] : bindingsIn(unit, set).filter(({ binding, value }) => binding === value);
  const isInner = words[set + SetOf.IsRecursive] === 1;
  return [...childrenOf(words, node), ...inherited.map(({ binding }): Child => [binding, isInner])];
}

interface Opener {
  readonly node: Node;
  readonly outer: Opener | undefined;
}

/** The innermost expression around a node that opens a scope. */
function openerOf(unit: Unit, wanted: Node): Opener | undefined {
  const pending: [Node, Opener | undefined][] = [[unit.root, undefined]];
  for (const [node, outer] of pending) {
    if (node === wanted) return outer;
    const opener = { node, outer };
    for (const [child, isInner] of partsOf(unit, node))
      if (child !== 0) pending.push([child, isInner ? opener : outer]);
  }
  return undefined;
}

function boundBy(unit: Unit, node: Node, { value }: Env): [Bytes, Lazy][] {
  const { words } = unit;
  const inSlots = (names: readonly Bytes[]): [Bytes, Lazy][] =>
    names.map((name, slot) => [name, (value as Items)[slot]]);
  if (words[node] !== Kind.Lambda) {
    const names = bindingsIn(unit, setOf(unit, node)).flatMap(({ name }) => name ?? []);
    return words[node] === Kind.Let && names.length === 1 ? [[names[0], value]] : inSlots(names);
  }
  const [count, parameter] = [words[node + Lambda.Count], words[node + Lambda.Parameter]];
  if (count < 0) return [[unit.name(parameter), value]];
  const formals = Array.from({ length: count }, (_, i) => words[node + Lambda.Formals + i * Formal.Size + Formal.Name]);
  return inSlots([...formals, ...(parameter === NO_NAME ? [] : [parameter])].map((name) => unit.name(name)));
}

/** Innermost first, without those that are hidden. */
function scopesOf({ expr: { unit, node }, env }: Activation): { named: Map<Bytes, Lazy>; withs: Lazy[] } {
  const [named, withs] = [new Map<Bytes, Lazy>(), [] as Lazy[]];
  const name = (entries: readonly [Bytes, Lazy][]): void => {
    for (const [each, value] of entries) if (!named.has(each)) named.set(each, value);
  };
  for (let opener = openerOf(unit, node), scope = env; opener && scope; opener = opener.outer, scope = scope.up) {
    if (unit.words[opener.node] === Kind.With) withs.push(scope.value);
    else name(boundBy(unit, opener.node, scope));
  }
  name(unit.scope?.entries(unit.ev.symbols) ?? []);
  return { named, withs };
}

/** The variables that the frame's own expression takes, those of a `with` included. */
export function usedIn({ expr: { unit, node }, env }: Activation): [Bytes, Lazy][] {
  return env === null || unit.words[node] === Kind.InheritedFrom ? [] : capturesOf(unit, node, env);
}

/** Those that the expression takes come first, and then the rest from the inside out. Nothing is evaluated. */
export function variableNames(frame: Activation): Bytes[] {
  const { named, withs } = scopesOf(frame);
  const { symbols } = frame.expr.unit.ev;
  const isBound = (name: Bytes): boolean =>
    named.has(name) || withs.map(peek).some((set) => set instanceof Attrs && set.lookUp(symbols, name) !== undefined);
  return [
    ...new Set([
      ...usedIn(frame)
        .map(([name]) => name)
        .filter(isBound),
      ...named.keys(),
    ]),
  ];
}

/** All that an expression could name in the frame. As in Nix, a `with` hides neither a variable nor a global. */
export function variablesOf(frame: Activation): Attrs {
  const { symbols, globals } = frame.expr.unit.ev;
  const { named, withs } = scopesOf(frame);
  const fixed = makeAttrs(
    symbols,
    [...globals].map(([id, value]) => [symbols.name(id), value]),
  );
  const layers = [makeAttrs(symbols, named), fixed, ...withs.map(tryForce).filter((set) => set instanceof Attrs)];
  return layers.reduce((inner, outer) => update(outer, inner));
}
