import type { DiffRequest } from "../../src/inspect/diff/command.ts";
import { printsInColour, runInWorker } from "../command-line/in-worker.ts";
import type { Invocation } from "../command-line/invocation.ts";

export function run({ spec, operands: [left, right], attr, json, showTrace }: Invocation): Promise<number> {
  const request: DiffRequest = { spec, sides: [left, right], attr, json, colour: printsInColour(), showTrace };
  return runInWorker("diff-worker.cjs", request);
}
