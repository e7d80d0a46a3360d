import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Unit } from "../../../evaluator/eval/unit.ts";
import { Binding, isNamedBinding, Kind, type Node, SetOf } from "../../../evaluator/syntax/tree.ts";

export interface WrittenBinding {
  readonly binding: Node;
  /** Null if it is computed, and for the source of an `inherit`. */
  readonly name: Bytes | null;
  /** The node that runs for it. A name of `inherit (source)` has only itself. */
  readonly value: Node;
}

/** The bindings of a set or a `let`, in source order, which is also the order of their slots. */
export function bindingsIn(unit: Unit, set: Node): WrittenBinding[] {
  const { words } = unit;
  const bindings: WrittenBinding[] = [];
  for (let binding = words[set + SetOf.First]; binding !== 0; binding = words[binding + Binding.Next]) {
    bindings.push({
      binding,
      name: isNamedBinding(words[binding]) ? unit.name(words[binding + Binding.Name]) : null,
      value: words[binding] === Kind.InheritedFrom ? binding : words[binding + Binding.Value],
    });
  }
  return bindings;
}
