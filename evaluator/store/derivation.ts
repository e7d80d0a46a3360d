/** A derivation as the store holds it, and how to read one from the ATerm of a `.drv` file. */
import { NixError } from "../errors/error.ts";
import type { Bytes } from "../values/bytes.ts";

export interface Output {
  readonly name: Bytes;
  readonly path: Bytes;
  /** Such as `r:sha256` for a fixed output, and otherwise empty, as is `hash`. */
  readonly hashAlgorithm: Bytes;
  /** In base 16. */
  readonly hash: Bytes;
}

export type InputDerivation = readonly [drvPath: Bytes, outputs: readonly Bytes[]];
export type Variable = readonly [name: Bytes, value: Bytes];

/** Every list but `args` is sorted. */
export interface Derivation {
  readonly outputs: readonly Output[];
  readonly inputDerivations: readonly InputDerivation[];
  readonly inputSources: readonly Bytes[];
  readonly system: Bytes;
  readonly builder: Bytes;
  readonly args: readonly Bytes[];
  readonly env: readonly Variable[];
}

/** Sorts the array that it is given. */
export function sortedAndDistinct(texts: Bytes[]): Bytes[] {
  return texts.length < 2 ? texts : texts.sort().filter((text, i) => i === 0 || text !== texts[i - 1]);
}

/** Sorts inputs, and joins the outputs of those that name the same derivation. */
export function mergeInputs(inputs: InputDerivation[]): InputDerivation[] {
  const merged: InputDerivation[] = [];
  for (const input of inputs.sort((a, b) => (a[0] < b[0] ? -1 : 1))) {
    const last = merged.length - 1;
    if (last < 0 || merged[last][0] !== input[0]) merged.push(input);
    else merged[last] = [input[0], sortedAndDistinct(merged[last][1].concat(input[1]))];
  }
  return merged;
}

type Fields = [Bytes[][], InputDerivation[], Bytes[], Bytes, Bytes, Bytes[], Variable[]];

export function parseDerivation(text: Bytes, path: Bytes): Derivation {
  // With brackets for its tuples and its control bytes escaped, an ATerm is JSON.
  const escapeControls = (string: Bytes): Bytes =>
    string.replace(/[\x00-\x1f]/g, (byte) => JSON.stringify(byte).slice(1, -1));
  const json = text
    .slice("Derive".length)
    .replace(/"[^"\\]*(?:\\.[^"\\]*)*"|[()]/gs, (token) =>
      token === "(" ? "[" : token === ")" ? "]" : escapeControls(token),
    );
  try {
    const [outputs, inputDerivations, inputSources, system, builder, args, env] = JSON.parse(json) as Fields;
    const named = outputs.map(([name, path, hashAlgorithm, hash]) => ({ name, path, hashAlgorithm, hash }));
    return { outputs: named, inputDerivations, inputSources, system, builder, args, env: [...env] };
  } catch {
    throw new NixError(`error parsing derivation '${path}'`);
  }
}
