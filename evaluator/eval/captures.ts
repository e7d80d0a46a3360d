import type { Bytes } from "../base/bytes.ts";
import { Kind, type Node, ONLY_SLOT, Variable, With } from "../syntax/tree.ts";
import { childrenOf } from "../syntax/walk.ts";
import { Attrs } from "../values/attrs.ts";
import type { Env } from "../values/functions.ts";
import type { Items } from "../values/lists.ts";
import { defer, force } from "../values/thunk.ts";
import type { Lazy } from "../values/value.ts";
import type { Unit } from "./unit.ts";

function ancestor(env: Env, depth: number): Env {
  let scope = env;
  for (let i = 0; i < depth; i++) scope = scope.up;
  return scope;
}

/** What a name means in the `with`s around a function: null if none has it, since one inside the function may. */
function fromWiths(unit: Unit, variable: Node, scopes: readonly Lazy[]): Lazy {
  for (const scope of scopes) {
    const attrs = force(scope);
    const value = attrs instanceof Attrs ? attrs.get(unit.symbol(unit.words[variable + Variable.Name])) : undefined;
    if (value !== undefined) return value;
  }
  return null;
}

/** The variables that an expression takes from outside itself, with their values in `env`. */
export function capturesOf(unit: Unit, root: Node, env: Env): [name: Bytes, value: Lazy][] {
  const { words } = unit;
  const captures = new Map<Bytes, Lazy>();
  const pending: [node: Node, opened: number][] = [[root, 0]];
  for (const [node, opened] of pending) {
    const kind: Kind = words[node];
    if (kind !== Kind.Variable && kind !== Kind.FreeVariable) {
      for (const [child, isInner] of childrenOf(words, node))
        if (child !== 0) pending.push([child, opened + Number(isInner)]);
      continue;
    }
    const name = unit.name(words[node + Variable.Name]);
    const slot = words[node + Variable.Slot];
    let depth = words[node + Variable.Depth] - opened;
    if (kind === Kind.Variable && depth >= 0) {
      const { value } = ancestor(env, depth);
      captures.set(name, slot === ONLY_SLOT ? value : (value as Items)[slot]);
    } else if (kind === Kind.FreeVariable && unit.global(node) === undefined) {
      const scopes: Lazy[] = [];
      for (let enclosing = slot; enclosing !== 0; enclosing = words[enclosing + With.Outer]) {
        if (depth >= 0) scopes.push(ancestor(env, depth).value);
        depth += words[enclosing + With.OuterDepth];
      }
      if (scopes.length > 0)
        captures.set(
          name,
          defer(() => fromWiths(unit, node, scopes)),
        );
    }
  }
  return [...captures];
}
