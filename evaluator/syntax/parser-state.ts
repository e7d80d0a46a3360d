import type { Bytes } from "../base/bytes.ts";
import type { Position } from "../base/sources.ts";
import type { Lexer } from "./lexer.ts";
import type { Kind, Node } from "./tree.ts";
import type { TreeWriter } from "./tree-writer.ts";

export interface ParseOptions {
  /** The position of the source's first byte. */
  readonly base: Position;
  readonly allowPipes: boolean;
  /** For messages that name a second place. */
  showPosition(position: Position): Bytes;
}

const MAX_NESTING = 20_000;

/** What the parts of the parser share. */
export class ParserState {
  /** The children of the nodes that are still open, innermost last. */
  readonly pending: number[] = [];
  pendingSize = 0;
  /** For each large set, its bindings by name. Small sets are searched. */
  readonly bindingIndex = new Map<Node, Map<number, Node>>();
  private nesting = 0;

  constructor(
    readonly lexer: Lexer,
    readonly tree: TreeWriter,
    readonly options: ParseOptions,
    readonly parseExpression: (parser: ParserState) => Node,
  ) {}

  push(word: number): void {
    this.pending[this.pendingSize++] = word;
  }

  /** Moves what was pushed since `mark` to the end of the node just made. */
  close(node: Node, mark: number): Node {
    this.tree.append(this.pending, mark, this.pendingSize);
    this.pendingSize = mark;
    return node;
  }

  sequence(kind: Kind, offset: number, mark: number): Node {
    return this.close(this.tree.node(kind, offset, 1, this.pendingSize - mark), mark);
  }

  descend(): void {
    if (++this.nesting <= MAX_NESTING) return;
    throw this.lexer.error(`expression is nested too deeply; the limit is ${MAX_NESTING} levels`, this.lexer.start);
  }

  ascend(node: Node): Node {
    this.nesting--;
    return node;
  }
}
