import { asNixError } from "../../../evaluator/errors/error.ts";
import { BuildNeeded, DownloadNeeded } from "../../../evaluator/host/fetcher.ts";
import { describeFailure, shortMessage } from "../../inspect/failures/report.ts";
import { plainText } from "../../inspect/values/messages.ts";
import type { Outcome } from "../../shared/protocol/protocol.ts";
import type { Scope } from "../../target/scope.ts";

/** Whatever a job threw, as the UI is told of it. */
export function outcomeOfError(scope: Scope, error: unknown, showTrace: boolean): Outcome {
  if (error instanceof DownloadNeeded) return { status: "needs", access: "download", subject: error.source };
  if (error instanceof BuildNeeded) return { status: "needs", access: "build", subject: error.drvPath };
  const report = plainText(describeFailure(scope.evaluator, error, showTrace));
  const nixError = asNixError(error);
  if (!nixError) return { status: "failed", message: report.replace(/^error: /, ""), report };
  return { status: "failed", message: shortMessage(scope.evaluator, nixError), report };
}
