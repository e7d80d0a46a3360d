import { bundlePath } from "../../src/runtime/bundles.ts";
import { loadBundle } from "../../src/runtime/load-bundle.ts";
import { describeWorkerFailure, startWorker } from "../../src/runtime/workers.ts";
import type * as EvalBundle from "../../src/worker/eval/eval.entry.ts";
import type { EvalRequest } from "../../src/worker/eval/evaluate.ts";
import type { Invocation } from "../command-line/invocation.ts";

const BUNDLE = "eval.cjs";

export async function run({ spec, attr, apply, json, raw, showTrace }: Invocation): Promise<number> {
  const request: EvalRequest = { spec, attr, apply, showTrace, format: json ? "json" : raw ? "raw" : "nix" };
  // Only a worker's heap can be given a limit.
  const outcome = process.env.NIXPLORE_HEAP_MB
    ? { request, printed: new Map() }
    : (loadBundle(bundlePath(BUNDLE)) as typeof EvalBundle).tryOnMainThread(request);
  if (typeof outcome === "number") return outcome;
  return new Promise((resolve, reject) => {
    startWorker(BUNDLE, outcome)
      .once("message", resolve)
      .once("error", (error) => reject(new Error(describeWorkerFailure(error))));
  });
}
