import type { Card } from "../../shared/protocol/card.ts";
import type { Trail, TreeHit, TreeListing } from "../../shared/protocol/tree.ts";

/**
 * The worker's side of a tree that is no Nix value. One is kept for each subject until a reload. Any call may be
 * cancelled from inside and made again, so it keeps what it has worked out. A trail may come before its parent was
 * listed; one that leads nowhere, like a subject that makes no sense, throws a `NixError` that says so.
 */
export interface Tree {
  list(trail: Trail): TreeListing;
  /** What an interrupted `list` has found, without evaluating. A tree that has this is interrupted regularly. */
  soFar?(trail: Trail): TreeListing | undefined;
  /** `full` is for the whole screen. */
  card(trail: Trail, full: boolean): Card;
  /** Rows at any depth, best first. */
  find?(query: string, limit: number): TreeHit[];
}
