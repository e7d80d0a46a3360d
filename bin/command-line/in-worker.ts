import { isatty } from "node:tty";
import type { Worker } from "node:worker_threads";
import { writeError } from "../../src/runtime/output.ts";
import { ERASE_LINE, showsStatus } from "../../src/runtime/status-line.ts";
import { describeWorkerFailure, startWorker, type WorkerOptions } from "../../src/runtime/workers.ts";
import { type CommandRequest, TROUBLE } from "../../src/shared/protocol/command.ts";

export const printsInColour = (): boolean => isatty(1) && !process.env.NO_COLOR && process.env.TERM !== "dumb";

function eraseStatus(): void {
  if (showsStatus()) writeError(ERASE_LINE);
}

/** Reports the worker's failure, if it ever fails, and gives the exit status for that. */
export function failureOf(worker: Worker): Promise<number> {
  return new Promise((resolve) => {
    worker.once("error", (error) => {
      eraseStatus();
      writeError(`error: ${describeWorkerFailure(error)}\n`);
      resolve(TROUBLE);
    });
  });
}

/** Runs a bundle that calls `serveCommand`, and gives its exit status. */
export function runInWorker(bundle: string, request: CommandRequest, options?: WorkerOptions): Promise<number> {
  process.once("SIGINT", () => {
    eraseStatus();
    // Now that nobody listens, the signal ends the process in the way that a shell expects.
    process.kill(process.pid, "SIGINT");
  });
  const worker = startWorker(bundle, request, options);
  return Promise.race([new Promise<number>((resolve) => worker.once("message", resolve)), failureOf(worker)]);
}
