// The thread that `nixplore diff` runs in. It prints the difference or the trouble itself, and posts the exit status.

import { parentPort, workerData } from "node:worker_threads";
import { toBuffer } from "../../../evaluator/base/bytes.ts";
import type { LogEntry } from "../../../evaluator/host/host.ts";
import { showFetchProgress } from "../../host/sources/progress.ts";
import { type DiffRequest, printDiff, TROUBLE } from "../../inspect/diff/command.ts";
import { describeFailure } from "../../inspect/failures/report.ts";
import { writeError } from "../../runtime/output.ts";
import { tuneEngine } from "../../runtime/tune.ts";
import { openTarget } from "../../target/open.ts";
import { Scope } from "../../target/scope.ts";

/** That the old name of an option was read is our doing, and not the user's. */
function log({ text }: LogEntry): void {
  if (!text.startsWith("trace: Obsolete option")) writeError(toBuffer(`${text}\n`));
}

function run(request: DiffRequest): number {
  const target = openTarget(request.spec, { log });
  const { fetcher } = target.evaluator.host;
  showFetchProgress(fetcher);
  try {
    return printDiff(new Scope(target), request);
  } catch (error) {
    writeError(toBuffer(`${describeFailure(target.evaluator, error, request.showTrace)}\n`));
    return TROUBLE;
  } finally {
    fetcher.abort();
  }
}

tuneEngine();
parentPort?.postMessage(run(workerData as DiffRequest));
