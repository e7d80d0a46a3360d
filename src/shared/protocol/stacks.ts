import type { Selector } from "../selectors/selector.ts";

export type FramesSubject =
  /** The frames on the way to a value's failure. */
  | { readonly kind: "stack"; readonly selector: Selector }
  /** The frames on the way to a warning, a trace or a breakpoint's hit, which its row in the log names. */
  | { readonly kind: "warning"; readonly id: string };

export type StackSubject =
  | FramesSubject
  /** Traces, warnings and breakpoints, and those of the module system around `selector`. */
  | { readonly kind: "log"; readonly selector: Selector };
