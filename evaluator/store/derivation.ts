/** A derivation as the store holds it, and how to read one from the ATerm of a `.drv` file. */

import type { Bytes } from "../base/bytes.ts";
import { NixError } from "../errors/error.ts";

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

/** `Array.sort` sets up a workspace for each call, which costs more than sorting a derivation's few inputs. */
function sortBy<T>(items: T[], keyOf: (item: T) => Bytes): T[] {
  if (items.length > 32) return items.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  for (let i = 1; i < items.length; i++) {
    const item = items[i];
    let at = i;
    for (; at > 0 && keyOf(item) < keyOf(items[at - 1]); at--) items[at] = items[at - 1];
    items[at] = item;
  }
  return items;
}

const itself = (text: Bytes): Bytes => text;
const pathOf = (input: InputDerivation): Bytes => input[0];

/** Works in place. */
export function sortedAndDistinct(texts: Bytes[]): Bytes[] {
  let size = 0;
  for (const text of sortBy(texts, itself)) if (size === 0 || text !== texts[size - 1]) texts[size++] = text;
  return texts.slice(0, size);
}

/** Sorts inputs, and joins the outputs of those that name the same derivation. Works in place. */
export function mergeInputs(inputs: InputDerivation[]): InputDerivation[] {
  let size = 0;
  for (const input of sortBy(inputs, pathOf)) {
    if (size === 0 || inputs[size - 1][0] !== input[0]) inputs[size++] = input;
    else inputs[size - 1] = [input[0], sortedAndDistinct(inputs[size - 1][1].concat(input[1]))];
  }
  return inputs.slice(0, size);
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
