import type { Selector } from "../selectors/selector.ts";

export type DependencySubject =
  /** What a derivation, a system or a string with a context needs. */
  | { readonly kind: "dependencies"; readonly selector: Selector }
  /** Why the value at `selector` needs the store object at `path`. */
  | { readonly kind: "chain"; readonly selector: Selector; readonly path: string };
