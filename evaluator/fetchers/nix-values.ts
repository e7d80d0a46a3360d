// Between the fetchers' plain data, which is text, and Nix values, whose strings are bytes.

import { type Bytes, decode, encode } from "../base/bytes.ts";
import { NixError } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { type Attrs, makeAttrs } from "../values/attrs.ts";
import { describeType } from "../values/expect.ts";
import { isString, textOf } from "../values/strings.ts";
import type { Lazy, Value } from "../values/value.ts";

export function plainAttribute(name: Bytes, value: Value): string | number | boolean {
  if (isString(value)) return decode(textOf(value));
  if (typeof value === "boolean" || (typeof value === "number" && value >= 0)) return value;
  if (typeof value === "number") throw new NixError(`negative value given for attribute '${name}': ${value}`);
  throw new NixError(`attribute '${name}' is ${describeType(value)} while a string, Boolean or integer is expected`);
}

/** Leaves out what is undefined. */
export function attrsOf(ev: Evaluator, values: Readonly<Record<string, Lazy | undefined>>): Attrs {
  const entries = Object.entries(values).flatMap(([name, value]): [Bytes, Lazy][] =>
    value === undefined ? [] : [[encode(name), typeof value === "string" ? encode(value) : value]],
  );
  return makeAttrs(ev.symbols, entries);
}
