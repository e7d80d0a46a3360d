import type { Selector } from "../selectors/selector.ts";
import type { Target } from "./target.ts";

/** How the other side of a before-and-after comparison comes from the target. */
export type Alteration =
  | { readonly kind: "since"; readonly revision: string }
  /** Of every input, where none is named. */
  | { readonly kind: "update"; readonly inputs: readonly string[] }
  | { readonly kind: "against"; readonly target: Target }
  | { readonly kind: "set"; readonly settings: readonly (readonly [option: string, expr: string])[] };

export type ChangeSubject =
  | { readonly kind: "diff"; readonly left: Selector; readonly right: Selector }
  /** Inside a module system, `selector` stands for the whole system. */
  | { readonly kind: "change"; readonly selector: Selector; readonly alteration: Alteration }
  /** The system around the option at `selector`, with `expr` as that option's value. */
  | { readonly kind: "trial"; readonly selector: Selector; readonly expr: string }
  /** A package, beside what it was before the overlays. */
  | { readonly kind: "overlays"; readonly selector: Selector };

/** "unknown": equal as far as it was compared, but too large or endless to compare in full. */
export type Change = "added" | "removed" | "changed" | "unknown" | "same";
