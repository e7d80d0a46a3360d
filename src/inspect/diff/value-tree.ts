// The difference of two values as a tree to browse, a level at a time. All progress is kept, so a cancel loses nothing.
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Card } from "../../shared/protocol/card.ts";
import type { Change } from "../../shared/protocol/changes.ts";
import type { Trail, TreeListing, TreeRow } from "../../shared/protocol/tree.ts";
import { childSelector, type Selector } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { type Span, span } from "../../shared/text/styled.ts";
import type { Tree } from "../trees/tree.ts";
import { diffCard } from "./card.ts";
import { Comparison, type DiffNode, isConsequence } from "./comparison.ts";
import type { Sides } from "./pair.ts";
import { describeNode, stepsTo } from "./summary.ts";

/** A difference is opened to see its causes, so where a level has no more than this, they unfold by themselves. */
export const FEW_ROWS = 6;
const MAX_OPEN_DEPTH = 8;
/** Counting must not compare all of two package sets. */
const MAX_COUNTED = 1000;

export const SIGN_SPANS: Readonly<Record<Change, Span>> = {
  added: span("+", "added"),
  removed: span("-", "removed"),
  changed: span("~", "warning"),
  same: span("=", "dim"),
  unknown: span("?", "dim"),
};

export const rowIsGone = (): NixError => new NixError("this difference is gone");

/** The comparison of one node's children. */
interface Level {
  readonly children: readonly DiffNode[];
  /** Positions in `children`, the next to compare last. */
  readonly pending: number[];
  /** Those that differ, by position. */
  readonly found: Map<number, { readonly node: DiffNode; readonly row: TreeRow }>;
  same: number;
}

interface Place {
  readonly node: DiffNode;
  readonly row: TreeRow;
}

/** Does the work for each item, last first. An item that is interrupted goes to the other end, and so holds up no other. */
function inTurn<T>(pending: T[], work: (item: T) => void, goesOn = (): boolean => true): void {
  while (pending.length > 0 && goesOn()) {
    const item = pending.pop() as T;
    try {
      work(item);
    } catch (interruption) {
      pending.unshift(item);
      throw interruption;
    }
  }
}

export class ValueTree implements Tree {
  private readonly comparison: Comparison;
  private readonly levels = new Map<DiffNode, Level>();
  private top: Place | undefined;
  /** The nodes whose differences are still to be counted, and all that have been among them. */
  private readonly uncounted: DiffNode[] = [];
  private readonly met = new Set<DiffNode>();
  private readonly tally = { differences: 0, unknown: 0 };

  constructor(
    private readonly ev: Evaluator,
    private readonly title: string,
    private readonly root: () => DiffNode,
    /** Of the two values, where a selector leads to them. */
    private readonly selectors: Sides<Selector | undefined>,
  ) {
    this.comparison = new Comparison(ev);
  }

  list(trail: Trail): TreeListing {
    const place = this.reach(trail);
    this.compare(place.node);
    if (trail.length === 0) {
      const { node } = place;
      this.top = { node, row: { ...this.rowOf(node), id: "", label: span(this.title, "strong"), sign: undefined } };
      inTurn(
        this.uncounted,
        (next) => this.compare(next),
        () => this.tally.differences < MAX_COUNTED,
      );
    }
    return this.listing(trail.length === 0 ? this.start() : place, trail, true);
  }

  soFar(trail: Trail): TreeListing | undefined {
    const place = trail.reduce((parent: Place | undefined, id) => parent && this.child(parent, id), this.top);
    return place && this.listing(place, trail, false);
  }

  card(trail: Trail): Card {
    const { node } = this.reach(trail);
    return diffCard(this.ev, node, describeNode(this.ev, node, this.comparison.changeOf(node)));
  }

  private start(): Place {
    if (this.top) return this.top;
    const row = { id: "", label: span(this.title, "strong"), summary: [span("comparing…", "dim")], expandable: true };
    this.top = { node: this.root(), row: { ...row, selector: this.selectors[1] } };
    this.met.add(this.top.node);
    return this.top;
  }

  private child({ node }: Place, id: string): Place | undefined {
    return [...(this.levels.get(node)?.found.values() ?? [])].find(({ row }) => row.id === id);
  }

  private reach(trail: Trail): Place {
    return trail.reduce((parent: Place, id) => {
      const level = this.levelOf(parent.node);
      const isMissing = (): boolean => this.child(parent, id) === undefined;
      if (isMissing()) this.compare(parent.node, level, isMissing);
      const found = this.child(parent, id);
      if (!found) throw rowIsGone();
      return found;
    }, this.start());
  }

  private levelOf(node: DiffNode): Level {
    const known = this.levels.get(node);
    if (known) return known;
    const parts = this.comparison.childrenOf(node);
    // Two values without parts are shown as the root's only row.
    const children = node === this.top?.node && !node.verdict?.parts ? [node] : parts;
    const pending = children.map((_, at) => children.length - 1 - at);
    const level: Level = { children, pending, found: new Map(), same: (node.original ?? node).same };
    this.levels.set(node, level);
    return level;
  }

  private compare(parent: DiffNode, level = this.levelOf(parent), goesOn?: () => boolean): void {
    const compareChild = (at: number): void => {
      const node = level.children[at];
      if (this.comparison.changeOf(node) === "same") level.same++;
      else {
        level.found.set(at, { node, row: this.rowOf(node) });
        if (this.met.has(parent) && (node === parent || !this.met.has(node))) this.count(node);
      }
    };
    inTurn(level.pending, compareChild, goesOn);
  }

  /** What counts is what the command gives a line with nothing below it. */
  private count(node: DiffNode): void {
    const { verdict, original, change } = node;
    if (verdict?.parts && verdict.change !== "unknown" && !original && !isConsequence(node)) {
      this.met.add(node);
      this.uncounted.unshift(node);
    } else this.tally[change === "unknown" ? "unknown" : "differences"]++;
  }

  private countText(isDone: boolean): string {
    const { differences, unknown } = this.tally;
    if (!isDone) return `${counted(differences, "difference")} so far`;
    if (this.uncounted.length > 0) return `at least ${counted(differences, "difference")}`;
    return counted(differences, "difference") + (unknown > 0 ? `, ${unknown} not compared` : "");
  }

  private listing({ node, row }: Place, trail: Trail, isDone: boolean): TreeListing {
    const level = this.levels.get(node);
    const found = [...(level?.found ?? [])].sort(([a], [b]) => a - b).map(([, place]) => place.row);
    const startsOpen = level?.pending.length === 0 && found.length <= FEW_ROWS && trail.length < MAX_OPEN_DEPTH;
    const equal = level?.same ? [span(`  ${counted(level.same, "equal", "equal")}`, "dim")] : [];
    return {
      row: { ...row, summary: [...row.summary, ...equal] },
      rows: found.map((each) => (startsOpen && each.expandable ? { ...each, startsOpen } : each)),
      count: trail.length === 0 ? this.countText(isDone) : undefined,
    };
  }

  private rowOf(node: DiffNode): TreeRow {
    const change = this.comparison.changeOf(node);
    const { summary } = describeNode(this.ev, node, change);
    return {
      id: `${change} ${node.pair.label}`,
      label: span(node.pair.label),
      sign: SIGN_SPANS[change],
      summary: [span(summary, change === "changed" ? "plain" : SIGN_SPANS[change].role)],
      expandable: node.verdict?.parts !== undefined,
      selector: this.selectorOf(node),
    };
  }

  /** The value on the right, or on the left where it was removed, or else the nearest that has a selector. */
  private selectorOf(node: DiffNode): Selector | undefined {
    for (let on: DiffNode | undefined = node; on; on = on.parent) {
      for (const side of [1, 0] as const) {
        const [start, steps] = [this.selectors[side], stepsTo(on, side)];
        if (start && steps) return steps.reduce(childSelector, start);
      }
    }
    return undefined;
  }
}
