// What the store's record of a derivation says, whether its attributes are structured or not.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Derivation } from "../../../evaluator/store/derivation.ts";
import { outputText } from "../../../evaluator/store/floating.ts";
import { nameOf, STORE_DIR } from "../../../evaluator/store/paths.ts";

/** By name, as text. A structured attribute that is no string is its JSON. */
export type Settings = ReadonlyMap<Bytes, Bytes>;

/** Or as much of the placeholder that stands for the output of a content-addressed derivation. */
const STORE_PATH = new RegExp(`${STORE_DIR}/[0-9a-z]{32}-|/[0-9a-z]{43}(?=[0-9a-z]{9})`, "g");

export const isDrvPath = (path: Bytes): boolean => path.endsWith(".drv");

/** Without the hash and `.drv`. */
export const storeName = (path: Bytes): string => nameOf(path).replace(/\.drv$/, "");

/** A store path up to its name. In a text, where the name ends cannot be told. */
export const stemOf = (path: Bytes): Bytes => path.slice(0, STORE_DIR.length + 34);

export const stemsIn = (text: Bytes): Bytes[] => text.match(STORE_PATH) ?? [];

/** The JSON object of a derivation with `__structuredAttrs`. */
export const structuredAttrsOf = ({ env }: Derivation): Bytes | undefined =>
  env.find(([name]) => name === "__json")?.[1];

export function settingsOf(drv: Derivation): Settings {
  const json = structuredAttrsOf(drv);
  if (json === undefined) return new Map(drv.env);
  const members = Object.entries(JSON.parse(json) as object);
  return new Map(members.map(([name, value]) => [name, typeof value === "string" ? value : JSON.stringify(value)]));
}

/** Whether a flag is on, or another setting is not empty. */
export const isSet = (settings: Settings, name: Bytes): boolean =>
  !["", "false", "null", "[]"].includes(settings.get(name) ?? "");

/** The store object behind each path that a derivation may name: an input's `.drv` for its outputs, a source for itself. */
export function inputsByStem(drv: Derivation, recordOf: (drvPath: Bytes) => Derivation): Map<Bytes, Bytes> {
  const inputs = new Map(drv.inputSources.map((path) => [stemOf(path), path]));
  for (const [drvPath] of drv.inputDerivations) {
    for (const output of recordOf(drvPath).outputs) inputs.set(stemOf(outputText(drvPath, output)), drvPath);
  }
  return inputs;
}
