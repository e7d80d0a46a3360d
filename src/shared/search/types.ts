// What a search takes and gives. All of it is plain data, because it crosses threads.

import type { TargetSpec } from "../protocol/target.ts";
import type { Selector } from "../selectors/selector.ts";
import type { Kind } from "./kinds.ts";

export interface SearchRoot {
  readonly spec: TargetSpec;
  /** The value to search below; `ROOT` for the whole target. */
  readonly base: Selector;
  /** Whether `base` goes on from where the target points inside a module system, as `-A` does, and not from its root. */
  readonly isFromStart?: boolean;
}

/** Text that is safe to draw, with the places (ascending UTF-16 offsets) that matched the query. */
export interface Highlighted {
  readonly text: string;
  readonly letters: readonly number[];
}

export interface Hit {
  /** From the target's root. It always leads to the value. */
  readonly selector: Selector;
  readonly kind: Kind;
  /** The path from the base, for reading. */
  readonly label: Highlighted;
  /** One line; empty until the value has been described. */
  readonly summary: Highlighted;
  /** Whether my files define something at or below it. If they set this very value, the summary starts with it. */
  readonly isMine?: boolean;
  /** How many other hosts have the same option. */
  readonly alsoOn?: number;
  /** From before the last edit, and not yet confirmed. Only a search that is not done gives these. */
  readonly isStale?: boolean;
}

export interface Results {
  readonly query: string;
  /** Best first. */
  readonly hits: readonly Hit[];
}

export interface Progress {
  readonly phase: "opening" | "names" | "descriptions" | "done" | "failed";
  /** From 0 to 1. An estimate, which never goes back. */
  readonly fraction: number;
  /** How many paths can be found so far. */
  readonly entries: number;
  /** All of the above as one line that is safe to draw, with the cause of a failure. */
  readonly text: string;
}
