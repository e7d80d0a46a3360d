// A difference to browse: rows by id, a level at a time. Only `work` and `card` evaluate.
import type { Card } from "../../shared/protocol/card.ts";
import type { DiffListing, DiffRow } from "../../shared/protocol/listing.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { escapeText } from "../../shared/text/escape.ts";
import type { Scope } from "../../target/scope.ts";
import { diffCard } from "./card.ts";
import { Comparison, DiffNode } from "./comparison.ts";
import { rootPair } from "./root.ts";
import { describeNode } from "./summary.ts";

/** The comparison of one node's children. */
interface Level {
  readonly children: readonly DiffNode[];
  /** Positions in `children`, the next to compare last. */
  readonly pending: number[];
  readonly rows: Map<number, DiffRow>;
  same: number;
}

export class DiffTree {
  private readonly comparison: Comparison;
  private readonly nodes: DiffNode[] = [];
  private readonly rows: DiffRow[] = [{ id: 0, label: "", change: "unknown", summary: "comparing…", expandable: true }];
  private readonly levels = new Map<number, Level>();

  constructor(
    private readonly scope: Scope,
    private readonly left: Selector,
    private readonly right: Selector,
  ) {
    this.comparison = new Comparison(scope.evaluator);
  }

  /** Compares the children of a node, until all are done or the evaluation is cancelled. */
  work(id: number): void {
    const level = this.levels.get(id) ?? this.startLevel(id);
    for (let at = level.pending.pop(); at !== undefined; at = level.pending.pop()) {
      try {
        this.compareChild(level, at);
      } catch (interruption) {
        level.pending.unshift(at);
        throw interruption;
      }
    }
    if (id === 0) this.rows[0] = this.rowOf(0, this.node(0));
  }

  listing(id: number): DiffListing {
    const level = this.levels.get(id);
    if (!level) return { rows: [], same: 0, pending: 1 };
    const rows = [...level.rows].sort(([a], [b]) => a - b).map(([, row]) => row);
    return { rows, same: level.same, pending: level.pending.length };
  }

  row(id: number): DiffRow {
    return this.rows[id];
  }

  card(id: number): Card {
    const node = this.node(id);
    return diffCard(
      this.scope.evaluator,
      node,
      describeNode(this.scope.evaluator, node, this.comparison.changeOf(node)),
    );
  }

  private node(id: number): DiffNode {
    this.nodes[0] ??= new DiffNode(rootPair(this.scope, [this.left, this.right]));
    return this.nodes[id];
  }

  private startLevel(id: number): Level {
    const node = this.node(id);
    const parts = this.comparison.childrenOf(node);
    // Two values without parts are shown as the root's only row.
    const children = id === 0 && !node.verdict?.parts ? [node] : parts;
    const pending = children.map((_, at) => children.length - 1 - at);
    const level = { children, pending, rows: new Map<number, DiffRow>(), same: (node.original ?? node).same };
    this.levels.set(id, level);
    return level;
  }

  private compareChild(level: Level, at: number): void {
    const child = level.children[at];
    if (this.comparison.changeOf(child) === "same") level.same++;
    else {
      const row = this.rowOf(this.rows.length, child);
      level.rows.set(at, row);
      this.rows.push(row);
      this.nodes[row.id] = child;
    }
  }

  private rowOf(id: number, node: DiffNode): DiffRow {
    const change = this.comparison.changeOf(node);
    const { summary, previews, steps } = describeNode(this.scope.evaluator, node, change);
    return {
      id,
      label: escapeText(node.pair.label),
      change,
      summary: escapeText(summary),
      left: previews[0],
      right: previews[1],
      leftSteps: steps[0],
      rightSteps: steps[1],
      expandable: node.verdict?.parts !== undefined,
    };
  }
}
