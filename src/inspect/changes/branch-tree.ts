// A tree whose top level is worked out in stages, and whose rows bring their own children and cards.
import type { Card } from "../../shared/protocol/card.ts";
import type { Trail, TreeListing, TreeRow } from "../../shared/protocol/tree.ts";
import { span } from "../../shared/text/styled.ts";
import { rowIsGone } from "../diff/value-tree.ts";
import type { Tree } from "../trees/tree.ts";

export interface Branch {
  /** Its id is made from its label. */
  readonly row: Omit<TreeRow, "id" | "expandable">;
  readonly card: () => Card;
  readonly children?: () => readonly Branch[];
  /** Another tree, whose root this row stands for. */
  readonly tree?: Tree;
}

export interface Stage {
  /** What the root says meanwhile. */
  readonly activity: string;
  readonly branches: () => readonly Branch[];
}

export interface Trunk {
  readonly title: string;
  readonly stages: readonly Stage[];
  /** Of what the stages have found so far. Neither evaluates. */
  readonly count: (isDone: boolean) => string;
  readonly card: () => Card;
}

type Level = ReadonlyMap<string, Branch>;

function levelOf(branches: readonly Branch[]): Level {
  const level = new Map<string, Branch>();
  const uses = new Map<string, number>();
  for (const branch of branches) {
    const { text } = branch.row.label;
    const earlier = uses.get(text) ?? 0;
    uses.set(text, earlier + 1);
    level.set(earlier === 0 ? text : `${text}\n${earlier}`, branch);
  }
  return level;
}

const rowOf = (id: string, { row, children, tree }: Branch): TreeRow => ({
  ...row,
  id,
  expandable: Boolean(children ?? tree),
});

const rowsOf = (level: Level): TreeRow[] => [...level].map(([id, branch]) => rowOf(id, branch));

export class BranchTree implements Tree {
  private readonly top: Branch[] = [];
  private stagesDone = 0;
  private readonly levels = new Map<Branch, Level>();

  constructor(private readonly trunk: Trunk) {}

  list(trail: Trail): TreeListing {
    if (trail.length === 0) {
      this.grow(() => true);
      return this.rootListing();
    }
    const { branch, row, rest } = this.reach(trail);
    if (branch.tree) return mounted(row, branch.tree.list(rest), rest);
    return { row, rows: rowsOf(this.childrenOf(branch)) };
  }

  /** Other trees hang only from the top level. */
  soFar(trail: Trail): TreeListing | undefined {
    if (trail.length === 0) return this.rootListing();
    const [id, ...rest] = trail;
    const branch = levelOf(this.top).get(id);
    const listing = branch?.tree?.soFar?.(rest);
    return branch && listing && mounted(rowOf(id, branch), listing, rest);
  }

  card(trail: Trail, full: boolean): Card {
    if (trail.length === 0) {
      this.grow(() => true);
      return this.trunk.card();
    }
    const { branch, rest } = this.reach(trail);
    return branch.tree && rest.length > 0 ? branch.tree.card(rest, full) : branch.card();
  }

  private grow(goesOn: () => boolean): void {
    for (const { stages } = this.trunk; this.stagesDone < stages.length && goesOn(); this.stagesDone++) {
      this.top.push(...stages[this.stagesDone].branches());
    }
  }

  private rootListing(): TreeListing {
    const { title, stages, count } = this.trunk;
    const activity = stages[this.stagesDone]?.activity;
    const said = activity ? `${activity}…` : this.top.length === 0 ? "nothing changes" : "";
    const row = { id: "", label: span(title, "strong"), summary: [span(said, "dim")], expandable: true };
    return { row, rows: rowsOf(levelOf(this.top)), count: count(activity === undefined) };
  }

  private childrenOf(branch: Branch): Level {
    const level = this.levels.get(branch) ?? levelOf(branch.children?.() ?? []);
    this.levels.set(branch, level);
    return level;
  }

  /** `rest` is the part of the trail that lies in the branch's own tree. */
  private reach(trail: Trail): { branch: Branch; row: TreeRow; rest: Trail } {
    this.grow(() => !levelOf(this.top).has(trail[0]));
    let level = levelOf(this.top);
    for (let at = 0; ; at++) {
      const branch = level.get(trail[at]);
      if (!branch) throw rowIsGone();
      if (branch.tree || at === trail.length - 1)
        return { branch, row: rowOf(trail[at], branch), rest: trail.slice(at + 1) };
      level = this.childrenOf(branch);
    }
  }
}

function mounted(row: TreeRow, listing: TreeListing, rest: Trail): TreeListing {
  if (rest.length > 0) return listing;
  const summary = listing.count ? [span(listing.count, "dim")] : listing.row.summary;
  return { row: { ...row, summary }, rows: listing.rows };
}
