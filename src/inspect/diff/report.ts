// The whole of a difference, for the command. Sets and lists are flattened into paths; a derivation keeps its causes
// below it.
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Change } from "../../shared/protocol/changes.ts";
import { Comparison, DiffNode, isConsequence } from "./comparison.ts";
import type { Pair } from "./pair.ts";
import { describeNode } from "./summary.ts";
import { type DiffLine, diffLines } from "./text.ts";

/** One element of `changes` in the output of `--json`. */
export interface Entry {
  /** A selector from the compared values; below a derivation, the name of an input or of an attribute. */
  readonly path: string;
  readonly change: Exclude<Change, "same">;
  readonly summary: string;
  /** Of an option: the user's file and line that set it. */
  readonly place?: string;
  readonly left?: string;
  readonly right?: string;
  readonly lines?: readonly DiffLine[];
  /** The path of an entry that has the same difference. */
  readonly sameAs?: string;
  readonly changes?: readonly Entry[];
}

export interface Style {
  /** How many equal lines stand around each changed one. */
  readonly context?: number;
  /** A derivation gets one line, without its causes. */
  readonly isBrief?: boolean;
}

const MAX_DEPTH = 100;

export class Report {
  private readonly comparison: Comparison;
  private readonly root: DiffNode;
  private readonly reportedAt = new Map<DiffNode, string>();

  constructor(
    private readonly ev: Evaluator,
    pair: Pair,
    private readonly style: Style = {},
  ) {
    this.comparison = new Comparison(ev);
    this.root = new DiffNode(pair);
  }

  /** Each is compared only when it is asked for. */
  entries(path = ""): Generator<Entry> {
    return this.below(this.root, path, "");
  }

  private *below(node: DiffNode, path: string, owner: string): Generator<Entry> {
    const change = this.comparison.changeOf(node);
    if (change === "same") return;
    const first = node.original ?? node;
    const sameAs = this.reportedAt.get(first);
    if (sameAs === undefined) this.reportedAt.set(first, owner || path);
    const opens = sameAs === undefined && node.depth < MAX_DEPTH && first.verdict?.change !== "unknown";
    const isOneLine = isConsequence(node) || (this.style.isBrief && node.verdict?.storePaths !== undefined);
    const children = opens && !isOneLine ? this.comparison.childrenOf(node) : [];
    if (opens && node.verdict?.change === "depends") {
      for (const child of children)
        yield* this.below(child, path ? `${path}.${child.pair.label}` : child.pair.label, owner);
      return;
    }
    const { summary, previews } = describeNode(this.ev, node, change);
    const texts = node.verdict?.texts;
    const changes = children.flatMap((child) => [...this.below(child, child.pair.label, owner || path)]);
    yield {
      path,
      change,
      summary,
      left: previews[0]?.text,
      right: previews[1]?.text,
      lines: texts && diffLines(texts, this.style.context ?? 1),
      sameAs,
      changes: changes.length > 0 ? changes : undefined,
    };
  }
}
