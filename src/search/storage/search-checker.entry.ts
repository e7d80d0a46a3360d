// The thread that asks an index's questions again. It posts a download's progress, and last whether all answers hold.
import { parentPort, workerData } from "node:worker_threads";
import { type Reading, stillHolds } from "../../host/readings/readings.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import { createEvaluator } from "../../target/evaluator.ts";
import type { CheckMessage, CheckRequest } from "./check.ts";

const send = (message: CheckMessage): void => parentPort?.postMessage(message);

const { host } = createEvaluator(workerData as TargetSpec, { log: () => {} });
host.fetcher.onProgress = (line) => send({ kind: "fetching", line });
parentPort?.once("message", ({ readings, isJustBuilt }: CheckRequest) => {
  const holds = (reading: Reading): boolean => (isJustBuilt && reading[0] === "time") || stillHolds(host, reading);
  send({ kind: "verdict", isCurrent: readings.every((line) => (JSON.parse(line) as Reading[]).every(holds)) });
});
