/** The thread that `nixplore eval` runs in. It prints the value or the error itself, and posts the exit status. */
import { fstatSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { once } from "../../evaluator/fetchers/once.ts";
import { toBuffer } from "../../evaluator/values/bytes.ts";
import { threadCache } from "../cache/thread-cache.ts";
import { describeFailure } from "../runtime/failure.ts";
import { writeError, writeOutput } from "../runtime/output.ts";
import { collectSeldom, tuneEngine } from "../runtime/tune.ts";
import { openTarget } from "../target/open.ts";
import { type EvalRequest, evaluate } from "./evaluate.ts";

/** At the first poll: a small expression is done before then. */
const tune = once(() => {
  tuneEngine();
  collectSeldom();
});

function run(request: EvalRequest): number {
  const target = openTarget(request.spec, { poll: tune, log: ({ text }) => writeError(toBuffer(`${text}\n`)) });
  const { fetcher } = target.evaluator.host;
  // As good as `isatty` here, without loading node:tty and with it the network stack.
  if (fstatSync(2).isCharacterDevice()) fetcher.onProgress = (line) => writeError(`\r\x1b[K${line ?? ""}`);
  try {
    writeOutput(toBuffer(evaluate(target, request)));
    return 0;
  } catch (error) {
    writeError(toBuffer(`${describeFailure(target.evaluator, error, request.showTrace)}\n`));
    return 1;
  } finally {
    fetcher.abort();
    threadCache()?.flush();
  }
}

parentPort?.postMessage(run(workerData as EvalRequest));
