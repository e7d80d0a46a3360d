// What the worker says about text typed at `:` and `a`.
import type { Binding, Selector } from "../selectors/selector.ts";

export interface ArgumentName {
  readonly name: string;
  readonly optional: boolean;
}

/** Where the user is while typing. */
export interface PromptContext {
  /** The value that the tree is zoomed into. */
  readonly top?: Selector;
  readonly cursor?: Selector;
  /** A frame of a stack, whose variables are then in scope instead. */
  readonly frame?: string;
}

/** Any candidate, or `common`, replaces the text from `start` to `end`. */
export interface Completion {
  readonly start: number;
  readonly end: number;
  /** The first few, in order. */
  readonly candidates: readonly string[];
  readonly total: number;
  /** What all of them start with; the text as typed when that would add nothing. */
  readonly common: string;
  /** Why there is nothing to complete, if the value before the dot fails. */
  readonly failure?: string;
}

export interface Mistake {
  readonly kind: "mistake";
  readonly message: string;
  /** Into the typed text. */
  readonly offset: number;
}

export type Resolution =
  | { readonly kind: "path" | "expression"; readonly selector: Selector }
  | { readonly kind: "binding"; readonly binding: Binding; readonly selector: Selector }
  | Mistake;
