// The indexer's handle on one crawler. A crawler is a process of its own, so that it can run at a low priority, have
// its own engine flags, and crash without taking the explorer along.
import { type ChildProcess, fork } from "node:child_process";
import { bundlePath } from "../../runtime/bundles.ts";
import type { Assignment, FromCrawler, Job, Outcome } from "./jobs.ts";
import { shareOfMachine } from "./machine.ts";

/** Nearly all that survives a young collection lives until the evaluator is dropped, so full ones would be wasted. */
const ENGINE_FLAGS = ["--expose-gc", "--initial-old-space-size=1000", "--heap-growing-percent=5000"];

/** The root cannot be searched. The message is a whole error as Nix shows one. */
export class RootFailure extends Error {}

export class CrawlerProcess {
  private running: { readonly child: ChildProcess; readonly ended: Promise<void> } | undefined;
  private pending: { resolve(outcome: Outcome | undefined): void; reject(error: Error): void } | undefined;

  constructor(
    private readonly assignment: Assignment,
    private readonly onFetching: (line: string | undefined) => void,
  ) {}

  /** Starts the process, which opens the root at once. */
  open(): ChildProcess {
    this.running ??= this.start();
    return this.running.child;
  }

  /** Undefined if the process dies first. The next job then starts another. */
  run(job: Job): Promise<Outcome | undefined> {
    this.open().send(job);
    return new Promise((resolve, reject) => {
      this.pending = { resolve, reject };
    });
  }

  /** A job that is running never finishes. */
  async stop(): Promise<void> {
    const { running } = this;
    this.pending = undefined;
    this.running = undefined;
    running?.child.kill("SIGKILL");
    await running?.ended;
  }

  private start(): NonNullable<CrawlerProcess["running"]> {
    const child = fork(bundlePath("search-crawler.cjs"), {
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      execArgv: ENGINE_FLAGS,
    });
    const ended = new Promise<void>((resolve) => {
      const end = (): void => {
        resolve();
        if (this.running?.child !== child) return;
        this.running = undefined;
        this.pending?.resolve(undefined);
      };
      child.on("exit", end).on("error", end);
    });
    child.on("message", (message: FromCrawler) => {
      if (this.running?.child !== child) return;
      if (message.kind === "outcome") this.pending?.resolve(message);
      else if (message.kind === "failure") this.pending?.reject(new RootFailure(message.text));
      else this.onFetching(message.line);
    });
    child.send(this.assignment);
    return { child, ended };
  }
}

/** As many as the machine has room for. None is started yet. */
export function makeCrawlers(
  assignment: Omit<Assignment, "spareBytes">,
  onFetching: (line: string | undefined) => void,
): CrawlerProcess[] {
  const { crawlers, spareBytes } = shareOfMachine();
  return Array.from({ length: crawlers }, () => new CrawlerProcess({ ...assignment, spareBytes }, onFetching));
}
