// The graph of a comparison, grown only as far as a question needs.
//
// A node is judged one level deep. Whether a set or list differs is then a breadth-first search below it for any node
// that does, so a near difference is found without evaluating a far branch. A pair of values that was met before
// shares the first one's children, which ends cycles. All progress lives in the nodes: a cancel loses none.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { PermissionNeeded } from "../../../evaluator/host/fetcher.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { Change } from "../../shared/protocol/changes.ts";
import { errorSummary } from "../values/messages.ts";
import { judge } from "./judge.ts";
import { looksLikeConfig, underOption } from "./options.ts";
import { agree, both, type Outcome, type Pair, SAME, type Sides, type Verdict } from "./pair.ts";

/** Beyond these, a value is taken to be endless. */
const MAX_DEPTH = 10_000;
const MAX_COLLECTIONS = 300_000;
/** A set this large with the names of a set around it is a variant of that one, as `pkgsStatic` is of nixpkgs. */
const MIN_COPY_SIZE = 30;
/** A smaller variant is compared once, and stopped only when it recurs. */
const COSTLY_COPY_SIZE = 1000;

/** The first node of each left value with each right value. */
type Firsts = Map<unknown, Map<unknown, DiffNode>>;

interface Search {
  readonly queue: DiffNode[];
  next: number;
  /** Each node that was reached, and from where. */
  readonly reachedFrom: Map<DiffNode, DiffNode | undefined>;
  isComplete: boolean;
}

/** A value that needs a download or a build, or that breaks a limit, leaves the rest to be compared. */
function unlessBlocked<T>(compare: () => T): T | Verdict {
  try {
    const result = attempt(compare);
    return result instanceof NixError ? { change: "unknown", summary: `error: ${errorSummary(result)}` } : result;
  } catch (error) {
    if (!(error instanceof PermissionNeeded)) throw error;
    return { change: "unknown", summary: error.message };
  }
}

export class DiffNode {
  readonly depth: number;
  outcomes: Sides<Outcome | undefined> = [undefined, undefined];
  verdict?: Verdict;
  /** The node that first held the same pair of values. */
  original?: DiffNode;
  change?: Change;
  children?: DiffNode[];
  /** How many more children are equal without a node of their own. */
  same = 0;
  search?: Search;

  constructor(
    readonly pair: Pair,
    readonly parent?: DiffNode,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }
}

/** Most of a configuration's derivations follow from its options, and their insides would bury those. */
export const isConsequence = ({ pair, parent, verdict }: DiffNode): boolean =>
  pair.manner.inConfig === true && parent !== undefined && verdict?.change !== "depends";

export class Comparison {
  /** Those compared in full, and those compared with derivations by name. */
  private readonly firsts: readonly Firsts[] = [new Map(), new Map()];
  private collections = 0;

  constructor(private readonly ev: Evaluator) {}

  childrenOf(node: DiffNode): DiffNode[] {
    const { parts } = this.verdictOf(node);
    const owner = node.original ?? node;
    if (owner.children) return owner.children;
    const found = unlessBlocked(() => parts?.() ?? { pairs: [], same: 0 });
    if ("pairs" in found) owner.same = found.same;
    else owner.verdict = owner.change === "changed" ? { ...found, change: "changed" } : found;
    owner.children = "pairs" in found ? found.pairs.map((pair) => new DiffNode(pair, owner)) : [];
    return owner.children;
  }

  changeOf(node: DiffNode): Change {
    this.verdictOf(node);
    node.change ??= this.searchBelow(node);
    node.search = undefined;
    return node.change;
  }

  private verdictOf(node: DiffNode): Verdict {
    if (node.verdict) return node.verdict;
    this.ev.tick();
    const verdict = unlessBlocked(() => this.judgeNode(node));
    if (verdict.change !== "depends") node.change = verdict.change;
    node.verdict = verdict;
    return verdict;
  }

  private judgeNode(node: DiffNode): Verdict {
    // What the user asked about is compared whatever its option says.
    const pair = node.parent ? underOption(this.ev, node.pair) : node.pair;
    if (pair.verdict?.change === "same" || (!pair.verdict && agree(pair.values))) return SAME;
    node.outcomes = both(pair.values, (lazy) => (lazy === undefined ? lazy : attempt(() => force(lazy))));
    const { reach, byName } = pair.manner;
    const manner = reach === undefined ? pair.manner : { ...pair.manner, reach: reach - 1 };
    const verdict = pair.verdict ?? judge(this.ev, { ...pair, manner }, node.outcomes);
    if (reach !== undefined) return reach === 0 && verdict.change === "depends" ? SAME : verdict;
    if (verdict.identity) node.original = this.claim(this.firsts[byName ? 1 : 0], verdict.identity, node);
    return verdict.change === "depends" && !node.original ? this.limited(node, verdict) : verdict;
  }

  private claim(firsts: Firsts, [left, right]: Sides<unknown>, node: DiffNode): DiffNode | undefined {
    const byRight = firsts.get(left) ?? new Map<unknown, DiffNode>();
    const first = byRight.get(right);
    if (!first) firsts.set(left, byRight.set(right, node));
    return first;
  }

  private limited(node: DiffNode, verdict: Verdict): Verdict {
    if (node.depth > MAX_DEPTH || ++this.collections > MAX_COLLECTIONS) {
      return { ...verdict, change: "unknown", summary: "not compared: endless or too large" };
    }
    if (!this.isCopy(node)) return verdict;
    return { ...verdict, change: "unknown", summary: "not compared: a variant of a set around it" };
  }

  private isCopy({ outcomes: [set], parent }: DiffNode): boolean {
    if (!(set instanceof Attrs) || set.size < MIN_COPY_SIZE) return false;
    let allowed = set.size >= COSTLY_COPY_SIZE || looksLikeConfig(this.ev, set) ? 0 : 1;
    for (let outer = parent; outer; outer = outer.parent) {
      const [other] = outer.outcomes;
      if (!(other instanceof Attrs) || Math.abs(other.size - set.size) > set.size / 20) continue;
      const missing = set.shape.ids.filter((id) => other.get(id) === undefined).length;
      if (missing <= set.size / 20 && allowed-- === 0) return true;
    }
    return false;
  }

  private searchBelow(start: DiffNode): Change {
    start.search ??= { queue: [start], next: 0, reachedFrom: new Map([[start, undefined]]), isComplete: true };
    const { search } = start;
    while (search.next < search.queue.length) {
      const node = search.queue[search.next++];
      try {
        if (!this.visit(node, search)) continue;
      } catch (interruption) {
        // To the back of the queue, so that one slow value does not hide a difference beside it.
        search.queue.push(node);
        throw interruption;
      }
      for (let on = search.reachedFrom.get(node); on; on = search.reachedFrom.get(on)) on.change = "changed";
      return "changed";
    }
    if (!search.isComplete) return "unknown";
    for (const node of search.queue) node.change = "same";
    return "same";
  }

  /** Whether the node is known to differ. If that is still open, what it depends on joins the search. */
  private visit(node: DiffNode, search: Search): boolean {
    this.verdictOf(node);
    if (node.change === undefined) {
      for (const next of node.original ? [node.original] : this.childrenOf(node)) {
        if (search.reachedFrom.has(next)) continue;
        search.reachedFrom.set(next, node);
        search.queue.push(next);
      }
    }
    if (node.change === "unknown" || node.verdict?.change === "unknown") search.isComplete = false;
    return node.change !== undefined && node.change !== "same" && node.change !== "unknown";
  }
}
