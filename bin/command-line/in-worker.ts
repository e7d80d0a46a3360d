import { isatty } from "node:tty";
import { writeError } from "../../src/runtime/output.ts";
import { ERASE_LINE, showsStatus } from "../../src/runtime/status-line.ts";
import { describeWorkerFailure, startWorker } from "../../src/runtime/workers.ts";
import { type CommandRequest, TROUBLE } from "../../src/shared/protocol/command.ts";

export const printsInColour = (): boolean => isatty(1) && !process.env.NO_COLOR && process.env.TERM !== "dumb";

function eraseStatus(): void {
  if (showsStatus()) writeError(ERASE_LINE);
}

/** Runs a bundle that calls `serveCommand`, and gives its exit status. */
export function runInWorker(bundle: string, request: CommandRequest): Promise<number> {
  process.once("SIGINT", () => {
    eraseStatus();
    // Now that nobody listens, the signal ends the process in the way that a shell expects.
    process.kill(process.pid, "SIGINT");
  });
  return new Promise((resolve) => {
    startWorker(bundle, request)
      .once("message", resolve)
      .once("error", (error) => {
        eraseStatus();
        writeError(`error: ${describeWorkerFailure(error)}\n`);
        resolve(TROUBLE);
      });
  });
}
