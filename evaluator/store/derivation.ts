/** A derivation as the store holds it, and its text: the ATerm of a `.drv` file. */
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

const ESCAPES: Readonly<Record<string, Bytes>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const OTHER_CONTROLS = /[\x00-\x08\x0b\x0c\x0e-\x1f]/;

/** But for the rarer control bytes, ATerm quotes as JSON does, and `JSON.stringify` is much the fastest way there. */
function quote(text: Bytes): Bytes {
  if (!OTHER_CONTROLS.test(text)) return JSON.stringify(text);
  return `"${text.replace(/["\\\n\r\t]/g, (character) => ESCAPES[character] ?? `\\${character}`)}"`;
}

/** For strings that never need an escape. */
const plainList = (items: readonly Bytes[]): Bytes => (items.length === 0 ? "[]" : `["${items.join('","')}"]`);

export const printOutputs = (outputs: readonly Output[]): Bytes =>
  outputs.map(({ name, path, hashAlgorithm, hash }) => `("${name}","${path}","${hashAlgorithm}","${hash}")`).join(",");

export const printInputs = (inputs: readonly InputDerivation[]): Bytes =>
  inputs.map(([path, outputs]) => `("${path}",${plainList(outputs)})`).join(",");

export const printCommand = ({ inputSources, system, builder, args }: Derivation): Bytes =>
  `${plainList(inputSources)},"${system}",${quote(builder)},[${args.map(quote).join(",")}]`;

export const printVariable = ([name, value]: Variable): Bytes => `(${quote(name)},${quote(value)})`;

/** The parts are printed apart because a derivation is hashed in up to three forms, which share most of them. */
export const assemble = (outputs: Bytes, inputs: Bytes, command: Bytes, env: Bytes): Bytes =>
  `Derive([${outputs}],[${inputs}],${command},[${env}])`;

export function printDerivation(drv: Derivation, inputs: readonly InputDerivation[] = drv.inputDerivations): Bytes {
  return assemble(
    printOutputs(drv.outputs),
    printInputs(inputs),
    printCommand(drv),
    drv.env.map(printVariable).join(","),
  );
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
