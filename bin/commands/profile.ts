import { isatty } from "node:tty";
import type { ProfileRequest } from "../../src/inspect/profile/command.ts";
import { printsInColour, runInWorker } from "../command-line/in-worker.ts";
import type { Invocation } from "../command-line/invocation.ts";

export function run({ spec, attr, json, folded, showTrace }: Invocation): Promise<number> {
  const columns = (isatty(1) && process.stdout.columns) || undefined;
  const request: ProfileRequest = { spec, attr, json, folded, colour: printsInColour(), columns, showTrace };
  return runInWorker("profile-worker.cjs", request);
}
