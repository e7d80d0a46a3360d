// The UI thread's end of a search. Another thread holds the index and ranks, so no call here takes any time.
import { Worker } from "node:worker_threads";
import { bundlePath } from "../../runtime/bundles.ts";
import type { FromThread, Query, ThreadData, ToThread } from "../../shared/search/messages.ts";
import { describeProgress } from "../../shared/search/progress.ts";
import type { Progress, Results, SearchRoot } from "../../shared/search/types.ts";
import { ROOT, type Selector } from "../../shared/selectors/selector.ts";

const HITS = 100;

interface SearchListener {
  /** After a query, and again whenever the growing index changes its hits. */
  onResults(results: Results): void;
  onProgress(progress: Progress): void;
}

/** Starts loading or building the index at once. Keep it while the root stays; after a reload, make another. */
export class SearchClient {
  private readonly thread: Worker;
  private isWaiting = false;
  private nextQuery: Query | undefined;

  /** `knownNames` are the base's attribute names (bytes), if the caller has them; they are searchable at once. */
  constructor(
    root: SearchRoot,
    private readonly listener: SearchListener,
    knownNames: readonly string[] = [],
  ) {
    this.thread = new Worker(bundlePath("search-thread.cjs"), {
      workerData: { root, knownNames } satisfies ThreadData,
    });
    this.thread.on("message", (message: FromThread) => this.receive(message));
    this.thread.on("error", (error) => {
      listener.onProgress(describeProgress("failed", 0, 0, error.message));
    });
  }

  /** Queries that arrive while one is being ranked are dropped, all but the last. The host at `near` comes first. */
  query(text: string, near: Selector = ROOT): void {
    const query: Query = { kind: "query", text, limit: HITS, near };
    this.nextQuery = this.isWaiting ? query : undefined;
    if (this.isWaiting) return;
    this.isWaiting = true;
    this.thread.postMessage(query satisfies ToThread);
  }

  /** Ends the thread and its crawlers. What they have indexed stays on disk. The listener hears nothing more. */
  stop(): void {
    this.thread.removeAllListeners("message");
    this.thread.postMessage({ kind: "stop" } satisfies ToThread);
    this.thread.unref();
  }

  private receive(message: FromThread): void {
    if (message.kind === "progress") {
      this.listener.onProgress(message.progress);
      return;
    }
    if (message.kind === "answer") {
      this.isWaiting = false;
      if (this.nextQuery !== undefined) this.query(this.nextQuery.text, this.nextQuery.near);
    }
    this.listener.onResults(message.results);
  }
}
