/**
 * How a builtin is declared. Its arguments are forced and checked from left to right, as their parameters say, before
 * `run` gets them; one that Nix forces later, or not always, is declared `lazy`.
 */

import { coerceToPath } from "../eval/coerce.ts";
import type { Evaluator } from "../evaluator.ts";
import {
  expectAttrs,
  expectFunction,
  expectInt,
  expectItems,
  expectPlainString,
  expectString,
} from "../values/expect.ts";
import { Builtin, type Parameter } from "../values/functions.ts";
import { textOf } from "../values/strings.ts";
import type { Lazy, Value } from "../values/value.ts";

type Arguments<P> = { -readonly [K in keyof P]: P[K] extends Parameter<infer T> ? T : never };

interface Declaration<P extends readonly Parameter[]> {
  readonly name: string;
  /** One to three. */
  readonly args: P;
  readonly doc: string;
  readonly global?: true;
  run(ev: Evaluator, ...args: Arguments<P> & unknown[]): Value;
}

export function builtin<const P extends readonly Parameter[]>(declaration: Declaration<P>): Builtin {
  const { name, args, doc, run } = declaration;
  return new Builtin(name, args, doc, declaration.global ?? false, run as unknown as Builtin["run"]);
}

const checkedBy =
  <T>(accept: (ev: Evaluator, value: Value) => T) =>
  (name: string): Parameter<T> => ({ name, accept });

/** The kinds of parameter. Each takes the name that the documentation shows. */
export const arg = {
  lazy: (name: string): Parameter<Lazy> => ({ name, accept: null }),
  any: checkedBy((_, value) => value),
  int: checkedBy(expectInt),
  string: checkedBy((ev, value) => {
    const string = expectString(ev, value);
    ev.weigh(textOf(string).length);
    return string;
  }),
  plainString: checkedBy((ev, value) => {
    const text = expectPlainString(ev, value);
    ev.weigh(text.length);
    return text;
  }),
  list: checkedBy((ev, value) => {
    const items = expectItems(ev, value);
    ev.weigh(items.length);
    return items;
  }),
  attrs: checkedBy((ev, value) => {
    const attrs = expectAttrs(ev, value);
    ev.weigh(attrs.weight);
    return attrs;
  }),
  function: checkedBy(expectFunction),
  /** A path, or anything that coerces to an absolute one. What its context names is made readable first. */
  path: checkedBy(coerceToPath),
};
