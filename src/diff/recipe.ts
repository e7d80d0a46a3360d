import type { Evaluator } from "../../evaluator/evaluator.ts";
import type { Bytes } from "../../evaluator/values/bytes.ts";

/** What a `.drv` file says. */
export interface Recipe {
  readonly outputs: ReadonlyMap<Bytes, Bytes>;
  readonly isFixed: boolean;
  readonly inputs: ReadonlyMap<Bytes, unknown>;
  readonly sources: readonly Bytes[];
  readonly system: Bytes;
  readonly builder: Bytes;
  readonly args: readonly Bytes[];
  readonly env: ReadonlyMap<Bytes, Bytes>;
}

export const storeName = (path: Bytes): string => path.replace(/^[^-]*-|\.drv$/g, "");

export function readRecipe(ev: Evaluator, path: Bytes): Recipe | undefined {
  return ev.store.derivation(path);
}
