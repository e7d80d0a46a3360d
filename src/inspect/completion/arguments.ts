import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { ArgumentName } from "../../shared/protocol/prompt.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { namedArguments, signatureOf } from "../values/signature.ts";

/** The names in the set pattern of the function at `selector`, in source order. */
export function argumentsAt(scope: Scope, selector: Selector): ArgumentName[] {
  const value = attempt(() => scope.valueAt(selector));
  if (value instanceof NixError) return [];
  return namedArguments(signatureOf(scope.evaluator, value)).map(({ name, optional }) => ({ name, optional }));
}
