import { type Bytes, encode } from "../../../evaluator/base/bytes.ts";
import { asNixError, type NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { FetchError, PermissionNeeded } from "../../../evaluator/host/fetcher.ts";
import { formatError } from "../../../evaluator/print/error.ts";
import { evaluatorOf, examine, type Failure } from "./failure.ts";
import { explanationText } from "./wording.ts";

/** Of a typed expression with no more to it than the place that Nix's message shows. */
export function saysNothingNew({ sections }: Failure): boolean {
  const rows = sections.flatMap((section) => section.rows);
  return rows.length <= 1 && rows.every((row) => row.kind === "line" && !row.at.file.isFile);
}

function explained(ev: Evaluator, error: NixError, showTrace: boolean): Bytes {
  const message = formatError(evaluatorOf(error, ev), error, showTrace || ev.settings.showTrace);
  const failure = examine(ev, error);
  if (failure === undefined) return message;
  const { authors } = failure.witness;
  const explanation = saysNothingNew(failure) ? "" : `\n\n${explanationText(authors, failure.sections)}`;
  return authors.withWorkTreePaths(message) + encode(explanation);
}

/** Whatever an evaluation threw, as a command prints it: in Nix's shape and then explained, never as a JavaScript stack. */
export function describeFailure(ev: Evaluator, error: unknown, showTrace: boolean): Bytes {
  const nixError = asNixError(error);
  if (nixError !== undefined) return explained(ev, nixError, showTrace);
  const isExpected = error instanceof FetchError || error instanceof PermissionNeeded;
  return encode(
    `error: ${isExpected ? "" : "internal error: "}${error instanceof Error ? error.message : String(error)}`,
  );
}
