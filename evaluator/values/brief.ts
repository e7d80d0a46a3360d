/** Values as error messages and `trace` show them. Nothing is forced, so what is not yet known reads `«thunk»`. */

import { type Bytes, encode } from "../base/bytes.ts";
import { floatToShortString } from "../base/floats.ts";
import { quoteName, quoteString } from "../base/quote.ts";
import { showPosition } from "../errors/position.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs } from "./attrs.ts";
import { Builtin, Closure, PartialBuiltin } from "./functions.ts";
import { isList, itemsOf } from "./lists.ts";
import { isString, textOf } from "./strings.ts";
import { isRunning, peek, type Thunk } from "./thunk.ts";
import { type Lazy, NixFloat, NixPath } from "./value.ts";

/** `parts` bounds the attributes and, apart from them, the items of the whole value. */
interface Limits {
  readonly depth: number;
  readonly parts: number;
  readonly bytes: number;
}

const FOR_ERRORS: Limits = { depth: 10, parts: 10, bytes: 1024 };
export const UNLIMITED: Limits = { depth: Infinity, parts: Infinity, bytes: Infinity };

const OPEN = encode("«");
const CLOSE = encode("»");
export const marker = (text: Bytes): Bytes => OPEN + text + CLOSE;

const elided = (count: number, noun: string): Bytes => marker(`${count} ${noun}${count === 1 ? "" : "s"} elided`);

const isImportant = (name: Bytes): number => (name === "type" || name === "_type" ? 1 : 0);

export function printBriefly(ev: Evaluator, root: Lazy, limits: Limits = FOR_ERRORS): Bytes {
  const seen = new Set<Lazy>();
  const printed = { attribute: 0, item: 0 };

  function enclose<T>(
    brackets: string,
    noun: keyof typeof printed,
    parts: readonly T[],
    show: (part: T) => Bytes,
  ): Bytes {
    let text = brackets[0];
    for (let i = 0; i < parts.length; i++) {
      if (printed[noun] >= limits.parts) return `${text} ${elided(parts.length - i, noun)} ${brackets[1]}`;
      text += ` ${show(parts[i])}`;
      printed[noun]++;
    }
    return `${text} ${brackets[1]}`;
  }

  function print(lazy: Lazy, depth: number): Bytes {
    const value = peek(lazy);
    if (value === undefined) return marker(isRunning(lazy as Thunk) ? "potential infinite recursion" : "thunk");
    if (isString(value)) {
      const text = textOf(value);
      if (text.length <= limits.bytes) return quoteString(text);
      return `${quoteString(text.slice(0, limits.bytes))} ${elided(text.length - limits.bytes, "byte")}`;
    }
    if (value instanceof Attrs || isList(value)) {
      const identity = value instanceof Attrs ? value : lazy;
      if (seen.has(identity)) return marker("repeated");
      if ((value instanceof Attrs ? value.weight : value.length) > 0) seen.add(identity);
      if (depth >= limits.depth) return value instanceof Attrs ? "{ ... }" : "[ ... ]";
      if (isList(value)) return enclose("[]", "item", itemsOf(value), (item) => print(item, depth + 1));
      const entries = value.entries(ev.symbols);
      if (limits !== UNLIMITED) entries.sort(([a], [b]) => isImportant(b) - isImportant(a));
      return enclose("{}", "attribute", entries, ([name, part]) => `${quoteName(name)} = ${print(part, depth + 1)};`);
    }
    if (value instanceof Closure) {
      const { name, position } = value.lambda;
      return marker(`lambda ${name === null ? "" : `${name} `}@ ${showPosition(ev, position)}`);
    }
    if (value instanceof Builtin) return marker(`primop ${value.name}`);
    if (value instanceof PartialBuiltin) return marker(`partially applied primop ${value.builtin.name}`);
    if (value instanceof NixPath) return ev.files.display(value.path);
    return value instanceof NixFloat ? floatToShortString(value.value) : `${value}`;
  }

  return print(root, 0);
}
