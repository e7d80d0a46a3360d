// The thread that asks an index's questions again. It posts a download's progress and the first change, and last its verdict.
import { parentPort, workerData } from "node:worker_threads";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import { createEvaluator } from "../../target/evaluator.ts";
import type { CheckMessage, CheckRequest } from "./check.ts";
import { judge } from "./judge.ts";
import type { Part } from "./parts.ts";

const send = (message: CheckMessage): void => parentPort?.postMessage(message);

const { host } = createEvaluator(workerData as TargetSpec, { log: () => {} });
host.fetcher.onProgress = (line) => send({ kind: "fetching", line });
parentPort?.once("message", ({ parts, isJustBuilt }: CheckRequest) => {
  const record: Part[] = parts.map((json) => JSON.parse(json));
  send({ kind: "verdict", verdict: judge(host, record, isJustBuilt, () => send({ kind: "changed" })) });
});
