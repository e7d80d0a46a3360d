import type { Worker } from "node:worker_threads";
import { startWorker } from "../../runtime/workers.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import type { Verdict } from "./parts.ts";

export interface CheckRequest {
  /** Lines of the journal. */
  readonly parts: readonly string[];
  readonly isJustBuilt: boolean;
}

export type CheckMessage =
  | { readonly kind: "fetching"; readonly line: string | undefined }
  | { readonly kind: "changed" }
  | { readonly kind: "verdict"; readonly verdict: Verdict };

/** One check of an index's sources. Its thread starts at once, so as to be ready by the time the index is read. */
export class Check {
  private readonly worker: Worker;
  private readonly verdict: Promise<Verdict | undefined>;
  private onChanged: (() => void) | undefined;

  constructor(spec: TargetSpec, onFetching: (line: string | undefined) => void) {
    this.worker = startWorker("search-checker.cjs", spec, { youngMb: 16 });
    this.verdict = new Promise((resolve) => {
      this.worker
        .on("error", () => resolve(undefined))
        .on("message", (message: CheckMessage) => {
          if (message.kind === "verdict") resolve(message.verdict);
          else if (message.kind === "changed") this.onChanged?.();
          else onFetching(message.line);
        });
    });
  }

  /** Undefined if the check itself fails. `onChanged` is called at the first reading that no longer holds. */
  judge(request: CheckRequest, onChanged?: () => void): Promise<Verdict | undefined> {
    this.onChanged = onChanged;
    this.worker.postMessage(request);
    return this.verdict;
  }

  abandon(): void {
    void this.worker.terminate();
  }
}
