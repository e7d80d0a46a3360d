// A tree that is no Nix value: a difference, a stack, dependencies, a profile. The worker lists it a level at a time, in
// rows that are ready to draw, so moving, filtering, searching, cards and copying are the same for every kind.
import type { Selector } from "../selectors/selector.ts";
import type { Line, Span } from "../text/styled.ts";
import type { ChangeSubject } from "./changes.ts";
import type { DependencySubject } from "./dependencies.ts";
import type { ProfileSubject } from "./profile.ts";
import type { StackSubject } from "./stacks.ts";

/** Which tree. Like a selector, it holds all that is needed to make the tree again, after a reload or in a new worker. */
export type Subject = (ChangeSubject | DependencySubject | ProfileSubject | StackSubject) & {
  /** Reports that only the UI thread has, which are listed before the tree's own rows. */
  readonly mishaps?: readonly string[];
};

/** The `id` of each row on the way to a node. Empty for the root. */
export type Trail = readonly string[];

export interface TreeAddress {
  readonly subject: Subject;
  readonly trail: Trail;
}

/** Its text need not be escaped: the UI thread does that. */
export interface TreeRow {
  /** Unique among its siblings, and the same after a reload. */
  readonly id: string;
  /** What `/` matches and `yk` copies. */
  readonly label: Span;
  readonly summary: Line;
  /** One cell in the gutter. */
  readonly sign?: Span;
  readonly expandable: boolean;
  /** It is unfolded when it is first seen. */
  readonly startsOpen?: boolean;
  /** From 0 to 1, drawn as a bar. */
  readonly share?: number;
  /** The value that the row stands for, which is what the status bar shows and the keys copy. */
  readonly selector?: Selector;
  /** The row is that value, like any other: its preview, children and card are the value's own. */
  readonly isValue?: boolean;
  /** At and below this row, `:` evaluates in this frame. See `Expression`. */
  readonly frame?: string;
  /** What `w` opens. */
  readonly why?: Subject;
}

export interface TreeListing {
  /** The node itself, as far as it is known now. The root's label is the tree's title. */
  readonly row: TreeRow;
  readonly rows: readonly TreeRow[];
  /** Of the root: a few words for the header, such as "12 differences so far". */
  readonly count?: string;
  /** Of the root: where the cursor starts, if not on the first row. */
  readonly focus?: Trail;
  /** Of the root: `/` and `^p` find rows at any depth, through `Tree.find`. */
  readonly isSearchable?: boolean;
}

export interface TreeHit {
  readonly trail: Trail;
  readonly row: TreeRow;
}
