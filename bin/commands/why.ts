import type { WhyRequest } from "../../src/inspect/dependencies/command.ts";
import { UsageError } from "../../src/runtime/usage-error.ts";
import { printsInColour, runInWorker } from "../command-line/in-worker.ts";
import type { Invocation } from "../command-line/invocation.ts";

export function run({ spec, operands: [name], attr, json, showTrace }: Invocation): Promise<number> {
  if (name.trim() === "") throw new UsageError("'why' needs the NAME of a package");
  const request: WhyRequest = { spec, name, attr, json, colour: printsInColour(), showTrace };
  return runInWorker("why-worker.cjs", request);
}
