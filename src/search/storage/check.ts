import { startWorker } from "../../runtime/workers.ts";
import type { TargetSpec } from "../../target/target.ts";

export interface CheckRequest {
  readonly spec: TargetSpec;
  /** Lines of the journal. */
  readonly readings: readonly string[];
  /** An index that depends on the clock serves the search that built it, and no other. */
  readonly isJustBuilt: boolean;
}

export type CheckMessage =
  | { readonly kind: "fetching"; readonly line: string | undefined }
  | { readonly kind: "verdict"; readonly isCurrent: boolean };

/** Whether the sources are still what they were. The work starts at once, on another thread. */
export function areCurrent(request: CheckRequest, onFetching: (line: string | undefined) => void): Promise<boolean> {
  return new Promise((resolve) => {
    startWorker("search-checker.cjs", request, { youngMb: 16 })
      .on("error", () => resolve(false))
      .on("message", (message: CheckMessage) => {
        if (message.kind === "verdict") resolve(message.isCurrent);
        else onFetching(message.line);
      });
  });
}
