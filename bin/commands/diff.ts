import { availableParallelism } from "node:os";
import { MessageChannel } from "node:worker_threads";
import { heapLimitMb, startWorker } from "../../src/runtime/workers.ts";
import type { Request } from "../../src/worker/commands/diff-worker.entry.ts";
import { failureOf, printsInColour, runInWorker } from "../command-line/in-worker.ts";
import type { Invocation } from "../command-line/invocation.ts";

/** With less, the sides share a thread, and so also the memory that only one of them needs. */
const HEAP_FOR_TWO_MB = 2048;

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
  if (!alteration || availableParallelism() < 2 || heapLimitMb() < HEAP_FOR_TWO_MB)
    return runInWorker("diff-worker.cjs", request);
  const heapMb = Math.floor(heapLimitMb() / 2);
  const { port1, port2 } = new MessageChannel();
  const sent = new Int32Array(new SharedArrayBuffer(4));
  const withChannel: Request = { ...request, channel: { port: port1, sent } };
  return Promise.race([
    runInWorker("diff-worker.cjs", withChannel, { heapMb, transfer: [port1] }),
    failureOf(startWorker("diff-side.cjs", { port: port2, sent }, { heapMb, transfer: [port2] })),
  ]);
}
