import type { NixError } from "../../../evaluator/errors/error.ts";
import { unwindingOf } from "../../../evaluator/eval/unwinding.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { type Witness, witnessOf } from "../../target/witness/witness.ts";
import { explain, type Section } from "./explanation.ts";
import { type Leads, leadsOf } from "./leads.ts";
import { type Way, wayTo } from "./way.ts";

/** All that is known of a failure. */
export interface Failure {
  readonly witness: Witness;
  readonly way: Way;
  readonly leads: Leads;
  readonly sections: readonly Section[];
}

/** The evaluator that an error came from. A comparison has two, and its positions mean nothing in the other. */
export const evaluatorOf = (error: NixError, likely: Evaluator): Evaluator =>
  unwindingOf(error).frames[0]?.expr.unit.ev ?? likely;

/** Undefined for an evaluator that no target opened, where nothing is known to be mine. */
export function examine(ev: Evaluator, error: NixError): Failure | undefined {
  const witness = witnessOf(evaluatorOf(error, ev));
  if (witness === undefined) return undefined;
  const way = wayTo(witness, error);
  const leads = leadsOf(witness, error, way);
  return { witness, way, leads, sections: explain(witness, error, way, leads) };
}
