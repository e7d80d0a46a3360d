import type { EvalRequest } from "../../src/eval/evaluate.ts";
import { describeWorkerFailure, startWorker } from "../../src/runtime/workers.ts";
import type { Invocation } from "../invocation.ts";

export function run({ spec, attr, json, raw, showTrace }: Invocation): Promise<number> {
  const request: EvalRequest = { spec, attr, showTrace, format: json ? "json" : raw ? "raw" : "nix" };
  return new Promise((resolve, reject) => {
    startWorker("eval-worker.cjs", request)
      .once("message", resolve)
      .once("error", (error) => reject(new Error(describeWorkerFailure(error))));
  });
}
