import { availableParallelism, totalmem } from "node:os";
import { MessageChannel } from "node:worker_threads";
import { startWorker } from "../../src/runtime/workers.ts";
import type { Request } from "../../src/worker/commands/diff-worker.entry.ts";
import { failureOf, printsInColour, runInWorker } from "../command-line/in-worker.ts";
import type { Invocation } from "../command-line/invocation.ts";

/** Two evaluations of a system side by side need about half of this. */
const MEMORY_FOR_TWO = 3 * 2 ** 30;

export function run({
  spec,
  operands: [left, right],
  attr,
  json,
  showTrace,
  alteration,
  packages,
  all,
}: Invocation): Promise<number> {
  const request: Request = {
    spec,
    sides: [left, right],
    attr,
    json,
    colour: printsInColour(),
    showTrace,
    alteration,
    packages,
    all,
  };
  if (!alteration || availableParallelism() < 2 || totalmem() < MEMORY_FOR_TWO)
    return runInWorker("diff-worker.cjs", request);
  const { port1, port2 } = new MessageChannel();
  const sent = new Int32Array(new SharedArrayBuffer(4));
  const withChannel: Request = { ...request, channel: { port: port1, sent } };
  return Promise.race([
    runInWorker("diff-worker.cjs", withChannel, [port1]),
    failureOf(startWorker("diff-side.cjs", { port: port2, sent }, { transfer: [port2] })),
  ]);
}
