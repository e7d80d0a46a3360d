/**
 * Gives each variable its place at run time: how many scopes up, and which slot. Slots follow source order, and a
 * function's `@` name comes after its formals. What the file does not bind stays free, for the globals or a `with`.
 */
import {
  Assert,
  Binary,
  Binding,
  Call,
  Formal,
  If,
  isNamedBinding,
  Kind,
  Lambda,
  Let,
  type NameIndex,
  NO_NAME,
  type Node,
  ONLY_SLOT,
  Select,
  Sequence,
  SetOf,
  Unary,
  Variable,
  With,
} from "./tree.ts";

/** The level of a name that is not in scope: before, and after, it was noted as free. */
const UNBOUND = 0;
const NOTED = -1;

class Resolver {
  readonly freeVariables: Node[] = [];
  /** For each name: the level and the slot of its innermost binding. */
  private readonly places: Int32Array;
  /** The name, level and slot of each binding that is hidden for now. */
  private readonly hidden: number[] = [];
  private hiddenSize = 0;
  private level = 0;
  private nearestWith: Node = 0;
  private withLevel = 0;

  constructor(
    private readonly words: Int32Array,
    nameCount: number,
  ) {
    this.places = new Int32Array(nameCount * 2);
  }

  visit(first: Node): void {
    const words = this.words;
    // The loop takes the child that long chains grow in, so that `a + b + c + …` needs no deep stack.
    for (let node = first; node !== 0; ) {
      const kind: Kind = words[node];
      let next: Node = 0;
      if (kind === Kind.FreeVariable) this.resolve(node);
      else if (kind >= Kind.Interpolation && kind <= Kind.List) this.visitAll(node + Sequence.Count);
      else if (kind === Kind.Select || kind === Kind.HasAttr) next = this.visitSelect(node);
      else if (kind === Kind.Call) {
        this.visit(words[node + Call.Function]);
        this.visitAll(node + Call.Count);
      } else if (kind === Kind.Set) this.visitBindings(node, 0);
      else if (kind === Kind.Lambda) this.visitLambda(node);
      else if (kind >= Kind.Equal) {
        this.visit(words[node + Binary.Right]);
        next = words[node + Binary.Left];
      } else if (kind === Kind.If) {
        this.visit(words[node + If.Condition]);
        this.visit(words[node + If.Then]);
        next = words[node + If.Else];
      } else if (kind === Kind.Let) this.visitBindings(words[node + Let.Bindings], words[node + Let.Body]);
      else if (kind === Kind.With) this.visitWith(node);
      else if (kind === Kind.Not) next = words[node + Unary.Operand];
      else if (kind === Kind.Assert) {
        this.visit(words[node + Assert.Condition]);
        next = words[node + Assert.Body];
      }
      node = next;
    }
  }

  /** Visits the nodes that follow a count. */
  private visitAll(countAt: number): void {
    for (let i = 1; i <= this.words[countAt]; i++) this.visit(this.words[countAt + i]);
  }

  private resolve(node: Node): void {
    const { words, places } = this;
    const name = words[node + Variable.Name];
    const level = places[name * 2];
    const isBound = level > 0;
    if (isBound) words[node] = Kind.Variable;
    words[node + Variable.Depth] = this.level - (isBound ? level : this.withLevel);
    words[node + Variable.Slot] = isBound ? places[name * 2 + 1] : this.nearestWith;
    if (level === UNBOUND && this.nearestWith === 0) {
      places[name * 2] = NOTED;
      this.freeVariables.push(node);
    }
  }

  private visitSelect(node: Node): Node {
    const words = this.words;
    for (let i = 0; i < words[node + Select.Count]; i++) {
      if (words[node + Select.Keys + i] < 0) this.visit(-words[node + Select.Keys + i]);
    }
    this.visit(words[node + Select.Default]);
    return words[node + Select.Subject];
  }

  private visitWith(node: Node): void {
    const { words, nearestWith, withLevel } = this;
    this.visit(words[node + With.Scope]);
    this.withLevel = ++this.level;
    this.nearestWith = node;
    words[node + With.OuterDepth] = this.level - withLevel;
    words[node + With.Outer] = nearestWith;
    this.visit(words[node + With.Body]);
    this.level--;
    this.withLevel = withLevel;
    this.nearestWith = nearestWith;
  }

  private visitLambda(node: Node): void {
    const words = this.words;
    const count = words[node + Lambda.Count];
    const parameter = words[node + Lambda.Parameter];
    const formal = (i: number): number => node + Lambda.Formals + i * Formal.Size;
    const mark = this.open();
    for (let i = 0; i < count; i++) this.bind(words[formal(i) + Formal.Name], i);
    if (parameter !== NO_NAME) this.bind(parameter, count < 0 ? ONLY_SLOT : count);
    for (let i = 0; i < count; i++) this.visit(words[formal(i) + Formal.Default]);
    this.visit(words[node + Lambda.Body]);
    this.close(mark);
  }

  /** A set, or with a body, a `let`. `inherit x` looks outside the new scope; all else looks inside. */
  private visitBindings(set: Node, body: Node): void {
    const words = this.words;
    const first = words[set + SetOf.First];
    const isRecursive = words[set + SetOf.IsRecursive] === 1;
    for (let binding = first; binding !== 0; binding = words[binding + Binding.Next]) {
      if (words[binding] === Kind.Inherited) this.resolve(words[binding + Binding.Value]);
    }
    const mark = isRecursive ? this.open() : 0;
    if (isRecursive) {
      let slot = body !== 0 && words[set + SetOf.NameCount] === 1 ? ONLY_SLOT : 0;
      for (let binding = first; binding !== 0; binding = words[binding + Binding.Next]) {
        if (isNamedBinding(words[binding])) this.bind(words[binding + Binding.Name], slot++);
      }
    }
    for (let binding = first; binding !== 0; binding = words[binding + Binding.Next]) {
      const kind: Kind = words[binding];
      if (kind === Kind.DynamicAssignment) this.visit(words[binding + Binding.Name]);
      if (kind !== Kind.Inherited && kind !== Kind.InheritedFrom) this.visit(words[binding + Binding.Value]);
    }
    this.visit(body);
    if (isRecursive) this.close(mark);
  }

  private open(): number {
    this.level++;
    return this.hiddenSize;
  }

  private bind(name: NameIndex, slot: number): void {
    const { places, hidden } = this;
    hidden[this.hiddenSize++] = name;
    hidden[this.hiddenSize++] = places[name * 2];
    hidden[this.hiddenSize++] = places[name * 2 + 1];
    places[name * 2] = this.level;
    places[name * 2 + 1] = slot;
  }

  private close(mark: number): void {
    const { places, hidden } = this;
    for (let at = this.hiddenSize - 3; at >= mark; at -= 3) {
      places[hidden[at] * 2] = hidden[at + 1];
      places[hidden[at] * 2 + 1] = hidden[at + 2];
    }
    this.hiddenSize = mark;
    this.level--;
  }
}

/** Rewrites the variables in place, and returns one use of each name that only the globals can bind. */
export function resolveScopes(words: Int32Array, root: Node, nameCount: number): Node[] {
  const resolver = new Resolver(words, nameCount);
  resolver.visit(root);
  return resolver.freeVariables;
}
