import type { Selector } from "../selectors/selector.ts";

export type StackSubject =
  /** The frames on the way to a value's failure. */
  | { readonly kind: "stack"; readonly selector: Selector }
  /** The frames on the way to a warning, which its row in the log names. */
  | { readonly kind: "warning"; readonly id: string }
  /** Traces, warnings and breakpoints, and those of the module system around `selector`. */
  | { readonly kind: "log"; readonly selector: Selector };
