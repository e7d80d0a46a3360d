import { isatty } from "node:tty";
import type { DiffRequest } from "../../src/inspect/diff/command.ts";
import { writeError } from "../../src/runtime/output.ts";
import { describeWorkerFailure, startWorker } from "../../src/runtime/workers.ts";
import type { Invocation } from "../command-line/invocation.ts";

export function run({ spec, operands: [left, right], attr, json, showTrace }: Invocation): Promise<number> {
  const colour = isatty(1) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  const request: DiffRequest = { spec, sides: [left, right], attr, json, colour, showTrace };
  return new Promise((resolve) => {
    startWorker("diff-worker.cjs", request)
      .once("message", resolve)
      .once("error", (error) => {
        // Not rejected: the status for that, 1, would say that the two differ.
        writeError(`error: ${describeWorkerFailure(error)}\n`);
        resolve(2);
      });
  });
}
