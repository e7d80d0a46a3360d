import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { isFixedOutput } from "../../../evaluator/store/store.ts";

/** What a `.drv` file says. */
export interface Recipe {
  readonly outputs: ReadonlyMap<Bytes, Bytes>;
  readonly isFixed: boolean;
  readonly inputs: ReadonlyMap<Bytes, readonly Bytes[]>;
  readonly sources: readonly Bytes[];
  readonly system: Bytes;
  readonly builder: Bytes;
  readonly args: readonly Bytes[];
  readonly env: ReadonlyMap<Bytes, Bytes>;
}

export const storeName = (path: Bytes): string => path.replace(/^[^-]*-|\.drv$/g, "");

export function readRecipe(ev: Evaluator, path: Bytes): Recipe | undefined {
  const drv = attempt(() => ev.store.derivation(path));
  if (drv instanceof NixError) return undefined;
  const outputs = new Map(drv.outputs.map((output) => [output.name, output.path]));
  const inputs = new Map(drv.inputDerivations);
  return { ...drv, outputs, inputs, sources: drv.inputSources, env: new Map(drv.env), isFixed: isFixedOutput(drv) };
}
