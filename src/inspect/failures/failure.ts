import type { Location } from "../../../evaluator/base/sources.ts";
import type { NixError } from "../../../evaluator/errors/error.ts";
import { unwindingOf } from "../../../evaluator/eval/unwinding.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { type Witness, witnessOf } from "../../target/witness/witness.ts";
import { explain, type Section } from "./explanation.ts";
import { type Leads, leadsOf } from "./leads.ts";
import type { Whereabouts } from "./listing.ts";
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

/** The line that is the whole of an explanation, if one is. */
export function onlyLineOf({ sections }: Failure): Location | undefined {
  const rows = sections.flatMap((section) => section.rows);
  return rows.length === 1 && rows[0].kind === "line" ? rows[0].at : undefined;
}

/** Undefined for an evaluator that no target opened, where nothing is known to be mine. Only with `where` may it evaluate. */
export function examine(ev: Evaluator, error: NixError, where?: Whereabouts): Failure | undefined {
  const witness = witnessOf(evaluatorOf(error, ev));
  if (witness === undefined) return undefined;
  const way = wayTo(witness, error);
  const leads = leadsOf(witness, error, way, where?.scope.evaluator === witness.evaluator ? where : undefined);
  return { witness, way, leads, sections: explain(witness, error, way, leads) };
}
