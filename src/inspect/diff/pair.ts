// The terms in which each kind of value says how it differs, one level at a time.
import type { NixError } from "../../../evaluator/errors/error.ts";
import type { Lazy, Value } from "../../../evaluator/values/value.ts";
import type { Step } from "../../shared/selectors/selector.ts";
import type { Shelf } from "./recipe.ts";

export type Sides<T> = readonly [left: T, right: T];

/** An error is a value like any other. */
export type Outcome = Value | NixError;

/** What a pair inherits from those around it. */
export interface Manner {
  /** Derivations are compared by name alone. */
  readonly byName?: boolean;
  /** Below a module system's `config`. */
  readonly inConfig?: boolean;
  /** In a group of options whose `enable` is false on both sides. */
  readonly isDisabled?: boolean;
  /** The configuration's `system.build.toplevel` is among what is compared. */
  readonly buildsSystem?: boolean;
  /** Inside what a function captured: how many more levels are looked at. */
  readonly reach?: number;
  /** Where the sides come from other evaluators. */
  readonly shelves?: Sides<Shelf>;
  /** What either side has not evaluated is passed over. */
  readonly usedOnly?: boolean;
  /** Texts and the names of derivations are equal if this makes them so. */
  readonly mask?: (text: string) => string;
}

/** Two things to compare. A side is undefined where there is nothing. */
export interface Pair {
  /** Text, not yet escaped. */
  readonly label: string;
  readonly values: Sides<Lazy | undefined>;
  /** From the parent pair. The parts of a derivation have none. */
  readonly steps?: Sides<Step | undefined>;
  /** In a module system's `config`: the same place in `options`. */
  readonly options?: Sides<Lazy | undefined>;
  readonly manner: Manner;
  /** Set where the comparison is already made. */
  readonly verdict?: Verdict;
}

export interface Parts {
  /** Those that may differ. */
  readonly pairs: readonly Pair[];
  /** How many others are known to be equal. */
  readonly same: number;
}

export interface Verdict {
  /** With "depends", the two differ if any of their parts do. */
  readonly change: "same" | "added" | "removed" | "changed" | "depends" | "unknown";
  readonly summary?: string;
  readonly parts?: () => Parts;
  /** Texts to compare by line. */
  readonly texts?: Sides<string>;
  /** Of two derivations, or of an input or a source of theirs. */
  readonly storePaths?: Sides<string | undefined>;
  /** Pairs with the same identity are compared, and reported, once. */
  readonly identity?: Sides<unknown>;
}

export const SAME: Verdict = { change: "same" };

export const SIDES: Sides<0 | 1> = [0, 1];

/** A pair that is no two values, such as an input of a derivation. */
export const settled = (label: string, verdict: Verdict): Pair => ({
  label,
  values: [undefined, undefined],
  manner: {},
  verdict,
});

export const both = <T, U>([left, right]: Sides<T>, convert: (side: T) => U): Sides<U> => [
  convert(left),
  convert(right),
];

export const agree = <T>([left, right]: Sides<T>): boolean => left === right;

export const isThere = <T>(side: T | undefined): side is T => side !== undefined;

/** The sides as a narrower type, if both have it. */
export const bothAre = <T, U extends T>(sides: Sides<T>, test: (side: T) => side is U): Sides<U> | undefined =>
  sides.every(test) ? (sides as Sides<U>) : undefined;
