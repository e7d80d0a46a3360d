// What a before-and-after comparison finds, for the command and the explorer alike.
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Location } from "../../shared/protocol/card.ts";
import type { Step } from "../../shared/selectors/selector.ts";
import type { Pair, Sides } from "../diff/pair.ts";
import type { Shelf } from "../diff/recipe.ts";
import type { Entry } from "../diff/report.ts";
import type { Link } from "./link.ts";
import type { Mirror } from "./mirror.ts";
import type { Use } from "./side/packages.ts";

/** What each part of a comparison works with. */
export interface Bench {
  readonly ev: Evaluator;
  readonly links: Sides<Link>;
  readonly mirrors: Sides<Mirror>;
  readonly shelves: Sides<Shelf>;
  /** All the differences of a pair, with paths that start with `path`. */
  entriesOf(pair: Pair, path: string): Entry[];
}

export interface OptionChange {
  readonly entry: Entry;
  /** From `config` to the option. */
  readonly steps: readonly Step[];
  /** The user set it differently, or is trying it. The others follow from those, or from an input. */
  readonly isOwn: boolean;
  readonly location?: Location;
}

export interface PackageChange {
  readonly name: string;
  /** "changed": it has the same version, but is built in another way. */
  readonly change: "upgraded" | "downgraded" | "added" | "removed" | "changed";
  readonly before: readonly string[];
  readonly after: readonly string[];
  readonly use: Use;
  /** How many steps it is from the top. */
  readonly depth: number;
  /** What its derivation does differently. */
  readonly details?: () => Entry[];
}
