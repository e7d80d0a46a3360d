// Who lists a package for installing. It never asks for a store path, so it also serves a package that is refused.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import type { Scope } from "../../target/scope.ts";
import { packageLists, type Whole } from "../modules/whole.ts";
import type { Cause } from "./cause.ts";
import { causesAt } from "./trace.ts";
import { holds } from "./wanted.ts";

/** One for each definition with a package that passes. `words` are what a list may call it, to find the item's line. */
export function listedBy(
  scope: Scope,
  whole: Whole,
  isWanted: (item: Attrs) => boolean,
  words: string[] = [],
): Cause[] {
  const is = (value: Value): boolean => value instanceof Attrs && isWanted(value);
  return packageLists(scope, whole).flatMap((selector) => {
    const list = attempt(() => scope.valueAt(selector));
    const mayHold = list instanceof NixError || holds(scope.evaluator, list, is);
    return mayHold ? causesAt(scope, selector, { is, isLike: is, words }) : [];
  });
}
