// The indexer's handle on one crawler. A crawler is a process of its own, so that it can run at a low priority, have
// its own engine flags, and crash without taking the explorer along.
import { type ChildProcess, fork } from "node:child_process";
import { bundlePath } from "../../runtime/bundles.ts";
import type { Assignment, FromCrawler, Job, Outcome } from "./jobs.ts";

/** Nearly all that survives a young collection lives until the evaluator is dropped, so full ones would be wasted. */
const ENGINE_FLAGS = ["--expose-gc", "--initial-old-space-size=1000", "--heap-growing-percent=5000"];

/** The root cannot be searched. The message is a whole error as Nix shows one. */
export class RootFailure extends Error {}

export class CrawlerProcess {
  isAlive = true;

  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private pending: { resolve(outcome: Outcome | undefined): void; reject(error: Error): void } | undefined;

  constructor(assignment: Assignment, onFetching: (line: string | undefined) => void) {
    this.child = fork(bundlePath("search-crawler.cjs"), {
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      execArgv: ENGINE_FLAGS,
    });
    this.ended = new Promise((resolve) => {
      const end = (): void => {
        this.isAlive = false;
        this.pending?.resolve(undefined);
        resolve();
      };
      this.child.on("exit", end).on("error", end);
    });
    this.child.on("message", (message: FromCrawler) => {
      if (message.kind === "outcome") this.pending?.resolve(message);
      else if (message.kind === "failure") this.pending?.reject(new RootFailure(message.text));
      else onFetching(message.line);
    });
    this.child.send(assignment);
  }

  /** Undefined if the crawler dies first. */
  run(job: Job): Promise<Outcome | undefined> {
    this.child.send(job);
    return new Promise((resolve, reject) => {
      this.pending = { resolve, reject };
    });
  }

  async stop(): Promise<void> {
    this.pending = undefined;
    this.child.kill("SIGKILL");
    await this.ended;
  }
}
