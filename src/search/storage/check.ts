import type { Worker } from "node:worker_threads";
import { startWorker } from "../../runtime/workers.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";

export interface CheckRequest {
  /** Lines of the journal. */
  readonly readings: readonly string[];
  /** An index that depends on the clock serves the search that built it, and no other. */
  readonly isJustBuilt: boolean;
}

export type CheckMessage =
  | { readonly kind: "fetching"; readonly line: string | undefined }
  | { readonly kind: "verdict"; readonly isCurrent: boolean };

/** One check of an index's sources. Its thread starts at once, so as to be ready by the time the index is read. */
export class Check {
  private readonly worker: Worker;
  private readonly verdict: Promise<boolean>;

  constructor(spec: TargetSpec, onFetching: (line: string | undefined) => void) {
    this.worker = startWorker("search-checker.cjs", spec, { youngMb: 16 });
    this.verdict = new Promise((resolve) => {
      this.worker
        .on("error", () => resolve(false))
        .on("message", (message: CheckMessage) => {
          if (message.kind === "verdict") resolve(message.isCurrent);
          else onFetching(message.line);
        });
    });
  }

  /** Whether the sources are still what they were. */
  areCurrent(request: CheckRequest): Promise<boolean> {
    this.worker.postMessage(request);
    return this.verdict;
  }

  abandon(): void {
    void this.worker.terminate();
  }
}
