import { type Bytes, encode } from "../../../evaluator/base/bytes.ts";
import { asNixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { FetchError, PermissionNeeded } from "../../../evaluator/host/fetcher.ts";
import { formatError } from "../../../evaluator/print/error.ts";

/** Whatever an evaluation threw, as a command prints it: in Nix's shape, and never as a JavaScript stack. */
export function describeFailure(ev: Evaluator, error: unknown, showTrace: boolean): Bytes {
  const nixError = asNixError(error);
  if (nixError !== undefined) return formatError(ev, nixError, showTrace || ev.settings.showTrace);
  const isExpected = error instanceof FetchError || error instanceof PermissionNeeded;
  return encode(
    `error: ${isExpected ? "" : "internal error: "}${error instanceof Error ? error.message : String(error)}`,
  );
}
