// Forgiving reads of the module system's sets: whatever is missing, fails or has another type counts as absent.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { type Items, isList, itemsOf } from "../../../evaluator/values/lists.ts";
import { isString, textOf } from "../../../evaluator/values/strings.ts";
import { type Lazy, NixPath, type Value } from "../../../evaluator/values/value.ts";
import { attribute } from "../values/read.ts";

type Parent = Value | undefined;

export function bytesOf(ev: Evaluator, value: Parent): Bytes | undefined {
  if (value instanceof NixPath) return ev.files.spell(value.path);
  return value !== undefined && isString(value) ? textOf(value) : undefined;
}

export const hasAttribute = (ev: Evaluator, parent: Parent, name: Bytes): boolean =>
  parent instanceof Attrs && parent.lookUp(ev.symbols, name) !== undefined;

/** Not evaluated. Null if it is missing. */
export const lazyAttribute = (ev: Evaluator, parent: Parent, name: Bytes): Lazy =>
  (parent instanceof Attrs ? parent.lookUp(ev.symbols, name) : undefined) ?? null;

export const bytesAttribute = (ev: Evaluator, parent: Parent, name: Bytes): Bytes | undefined =>
  bytesOf(ev, attribute(ev, parent, name));

export function numberAttribute(ev: Evaluator, parent: Parent, name: Bytes): number | undefined {
  const value = attribute(ev, parent, name);
  return typeof value === "number" ? value : undefined;
}

export function itemsAttribute(ev: Evaluator, parent: Parent, name: Bytes): Items {
  const value = attribute(ev, parent, name);
  return value !== undefined && isList(value) ? itemsOf(value) : [];
}

export function setAt(ev: Evaluator, parent: Parent, ...names: readonly Bytes[]): Attrs | undefined {
  const value = names.reduce((set, name) => attribute(ev, set, name), parent);
  return value instanceof Attrs ? value : undefined;
}

export const isOption = (ev: Evaluator, value: Parent): boolean => bytesAttribute(ev, value, "_type") === "option";

/** A set that is one value, such as a package or a flake, and no collection of settings. */
export const isWholeValue = (ev: Evaluator, set: Attrs): boolean =>
  ["outPath", "_type", "__functor", "__toString"].some((name) => hasAttribute(ev, set, name));

/** The folder of the `lib` that evaluated an option, with a final slash. */
export function libFolderOf(ev: Evaluator, option: Attrs | undefined): Bytes {
  const file = ev.sources.fileAt(option?.positionOf(ev.symbols.intern("value")) ?? 0);
  return file === null ? "/lib/" : file.name.replace(/[^/]*$/, "");
}
