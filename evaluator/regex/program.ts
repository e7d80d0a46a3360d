// Turns a pattern into the steps that the matcher walks. The graph has the shape of libstdc++'s automaton, because the
// shape decides what a group captures inside a loop.
import { type ByteSet, canBeEmpty, type Pattern, type RegexNode, type Repeat } from "./tree.ts";

export enum Op {
  /** Take one byte of `set`. */
  Byte,
  /** Take all following bytes of `set`, and give them back one by one. */
  Run,
  /** Go to `other`, and to `next` only if that finds no match. */
  Prefer,
  /** `Prefer` for a body that can be empty: it is entered at most twice at one position. */
  PreferTwice,
  /** Go to `other` and to `next`; the longer match wins. */
  Either,
  /** Note the position in slot `other`. */
  Save,
  Start,
  End,
  Accept,
}

export interface Step {
  readonly op: Op;
  readonly next: number;
  other: number;
  readonly set: ByteSet;
}

export interface Program {
  readonly steps: readonly Step[];
  readonly entry: number;
  readonly groups: number;
}

const NO_BYTES = new Uint8Array(0);

class Builder {
  readonly steps: Step[] = [];

  add(op: Op, next: number, other = 0, set: ByteSet = NO_BYTES): number {
    return this.steps.push({ op, next, other, set }) - 1;
  }

  /** Adds the steps that match `node` and go on to `next`. Returns the first. */
  node(node: RegexNode, next: number): number {
    switch (node.kind) {
      case "byte":
        return this.add(Op.Byte, next, 0, node.set);
      case "start":
        return this.add(Op.Start, next);
      case "end":
        return this.add(Op.End, next);
      case "sequence":
        return node.parts.reduceRight((rest: number, part: RegexNode) => this.node(part, rest), next);
      case "choice":
        return node.parts
          .map((part: RegexNode) => this.node(part, next))
          .reduceRight((right: number, left: number) => this.add(Op.Either, right, left));
      case "group":
        return this.add(Op.Save, this.node(node.body, this.add(Op.Save, next, 2 * node.index + 1)), 2 * node.index);
      case "repeat":
        return this.repeat(node, next);
    }
  }

  private repeat({ body, min, max, braced }: Repeat, next: number): number {
    const prefer = canBeEmpty(body) ? Op.PreferTwice : Op.Prefer;
    let first = next;
    if (max !== Infinity) {
      for (let i = min; i < max; i++) first = this.add(prefer, next, this.node(body, first));
    } else if (body.kind === "byte") {
      first = this.add(Op.Run, next, 0, body.set);
    } else {
      first = this.add(prefer, next);
      const bodyStart = this.node(body, first);
      this.steps[first].other = bodyStart;
      // `+` enters the loop's own body, where `{1,}` has a copy in front of it.
      if (min === 1 && !braced) return bodyStart;
    }
    for (let i = 0; i < min; i++) first = this.node(body, first);
    return first;
  }
}

export function compileProgram({ root, groups }: Pattern): Program {
  const builder = new Builder();
  const entry = builder.node(root, builder.add(Op.Accept, 0));
  return { steps: builder.steps, entry, groups };
}
