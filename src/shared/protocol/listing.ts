// A difference as the explorer and the command see it: plain data, a level at a time.

import type { Step } from "../selectors/selector.ts";
import type { Preview } from "./row.ts";

/** "unknown": equal as far as it was compared, but too large or endless to compare in full. */
export type Change = "added" | "removed" | "changed" | "unknown" | "same";

export interface DiffRow {
  /** Names this node in later calls. The root is 0. */
  readonly id: number;
  /** Escaped: a name, an index, or an input of a derivation. */
  readonly label: string;
  readonly change: Change;
  /** One escaped line that says what changed. */
  readonly summary: string;
  readonly left?: Preview;
  readonly right?: Preview;
  /** From each compared value to this one, where a selector leads there. */
  readonly leftSteps?: readonly Step[];
  readonly rightSteps?: readonly Step[];
  readonly expandable: boolean;
}

export interface DiffListing {
  /** The children found to differ so far, in order. */
  readonly rows: readonly DiffRow[];
  /** How many children are equal, and so folded away. */
  readonly same: number;
  /** How many children are not compared yet. */
  readonly pending: number;
}
