import { NixError } from "../../evaluator/errors/error.ts";
import { namedArguments, signatureOf } from "../describe/signature.ts";
import { attempt } from "../selectors/attempt.ts";
import type { Scope } from "../selectors/scope.ts";
import type { Selector } from "../selectors/selector.ts";

export interface ArgumentName {
  readonly name: string;
  readonly optional: boolean;
}

/** The names in the set pattern of the function at `selector`, in source order. */
export function argumentsAt(scope: Scope, selector: Selector): ArgumentName[] {
  const value = attempt(() => scope.valueAt(selector));
  if (value instanceof NixError) return [];
  return namedArguments(signatureOf(scope.evaluator, value)).map(({ name, optional }) => ({ name, optional }));
}
