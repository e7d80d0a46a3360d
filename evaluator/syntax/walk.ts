/** A general walk over a tree, for work that is rare enough not to need a pass of its own. */
import {
  Assert,
  Binary,
  Binding,
  Call,
  Formal,
  If,
  Kind,
  Lambda,
  Let,
  type Node,
  Select,
  Sequence,
  SetOf,
  type Tree,
  Unary,
  With,
} from "./tree.ts";

/** A child, and whether it lies in a scope that its parent opens. */
export type Child = readonly [node: Node, isInner: boolean];

function bindingsOf(words: Tree, set: Node): Child[] {
  const children: Child[] = [];
  const isRecursive = words[set + SetOf.IsRecursive] === 1;
  for (let binding = words[set + SetOf.First]; binding !== 0; binding = words[binding + Binding.Next]) {
    const kind: Kind = words[binding];
    if (kind === Kind.DynamicAssignment) children.push([words[binding + Binding.Name], isRecursive]);
    if (kind !== Kind.InheritedFrom)
      children.push([words[binding + Binding.Value], isRecursive && kind !== Kind.Inherited]);
  }
  return children;
}

/** A child that is absent, such as the default of a plain select, is node 0. */
export function childrenOf(words: Tree, node: Node): Child[] {
  const kind: Kind = words[node];
  const fields = (...offsets: number[]): Child[] => offsets.map((offset) => [words[node + offset], false]);
  const counted = (countAt: number): number[] => [
    ...words.subarray(node + countAt + 1, node + countAt + 1 + words[node + countAt]),
  ];
  const outer = (nodes: Node[]): Child[] => nodes.map((child) => [child, false]);
  switch (kind) {
    case Kind.Select:
    case Kind.HasAttr:
      return [
        ...fields(Select.Subject, Select.Default),
        ...outer(counted(Select.Count).flatMap((key) => (key < 0 ? [-key] : []))),
      ];
    case Kind.Call:
      return [...fields(Call.Function), ...outer(counted(Call.Count))];
    case Kind.Lambda: {
      const defaultAt = (i: number): Node => words[node + Lambda.Formals + i * Formal.Size + Formal.Default];
      const defaults = Array.from({ length: words[node + Lambda.Count] }, (_, i) => defaultAt(i));
      return [...defaults, words[node + Lambda.Body]].map((child) => [child, true]);
    }
    case Kind.Set:
      return bindingsOf(words, node);
    case Kind.Let:
      return [...bindingsOf(words, words[node + Let.Bindings]), [words[node + Let.Body], true]];
    case Kind.With:
      return [...fields(With.Scope), [words[node + With.Body], true]];
    case Kind.If:
      return fields(If.Condition, If.Then, If.Else);
    case Kind.Assert:
      return fields(Assert.Condition, Assert.Body);
    case Kind.Not:
      return fields(Unary.Operand);
    default:
      if (kind >= Kind.Interpolation && kind <= Kind.List) return outer(counted(Sequence.Count));
      return kind >= Kind.Equal ? fields(Binary.Left, Binary.Right) : [];
  }
}
