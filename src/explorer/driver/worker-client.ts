// The UI thread's end of the evaluation worker: it numbers jobs, drops answers that nobody wants any more, and
// replaces a worker that died or no longer listens.
import type { Worker } from "node:worker_threads";
import { describeWorkerFailure, startWorker } from "../../runtime/workers.ts";
import {
  type FromWorker,
  type Job,
  type NumberedJob,
  type Outcome,
  questionKey,
  SIGNAL,
  type ToWorker,
  type WorkerEvent,
  type WorkerSetup,
} from "../../shared/protocol/protocol.ts";

/** How long the worker may ignore a cancel. It takes a builtin that runs long without polling. */
const CANCEL_GRACE_MS = 1500;
const STOP_MS = 200;
const SAVE_MS = 500;
/** Half the usual: a listing or an option is done before more would repay its fresh pages. */
const YOUNG_MB = 24;

export class WorkerClient {
  private worker: Worker | undefined;
  private signals: Int32Array = new Int32Array();
  private jobs = new Map<string, NumberedJob>();
  private isFetching = false;
  private load = 0;
  private lastId = 0;
  private lastSent = "";
  private early: WorkerEvent[] = [];
  private listener = (event: WorkerEvent): void => void this.early.push(event);

  constructor(private readonly setup: Omit<WorkerSetup, "signals">) {
    process.once("exit", () => this.awaitSave());
  }

  /** Also hands over what happened before anyone listened. */
  listen(listener: (event: WorkerEvent) => void): void {
    this.listener = listener;
    for (const event of this.early.splice(0)) listener(event);
  }

  /** States everything that is wanted now. */
  want(load: number, jobs: readonly Job[]): void {
    const known = load === this.load ? this.jobs : undefined;
    this.load = load;
    this.jobs = new Map(
      jobs.map((job) => {
        const key = job.access + questionKey(job.question);
        return [key, { ...job, id: known?.get(key)?.id ?? ++this.lastId }];
      }),
    );
    this.send(false);
  }

  /** After the user's cancel: stops downloads and builds, and makes sure that the worker has let go. */
  abort(): void {
    this.send(true);
    const { signals } = this;
    const sent = Atomics.load(signals, SIGNAL.sent);
    setTimeout(() => {
      const isDeaf = signals === this.signals && Atomics.load(signals, SIGNAL.received) < sent;
      if (isDeaf && Atomics.load(signals, SIGNAL.running) !== 0) this.restart("the evaluator did not stop when asked");
    }, CANCEL_GRACE_MS).unref();
  }

  /** Before the process ends: gives the worker a moment to stop a build, which would otherwise outlive it. */
  async stop(): Promise<void> {
    if (!this.isFetching) return;
    this.jobs.clear();
    this.send(true);
    await new Promise((resolve) => setTimeout(resolve, STOP_MS));
  }

  /** It blocks, since a signal leaves no other way. */
  private awaitSave(): void {
    if (!this.worker || Atomics.load(this.signals, SIGNAL.unsaved) === 0) return;
    this.jobs.clear();
    this.send(true);
    Atomics.wait(this.signals, SIGNAL.unsaved, 1, SAVE_MS);
  }

  private send(abort: boolean): void {
    const jobs = [...this.jobs.values()];
    const digest = jobs.map(({ id, urgent }) => (urgent ? -id : id)).join();
    if (digest === this.lastSent && !abort) return;
    this.lastSent = digest;
    this.worker ??= this.start();
    this.worker.postMessage({ load: this.load, jobs, abort } satisfies ToWorker);
    Atomics.add(this.signals, SIGNAL.sent, 1);
  }

  private start(): Worker {
    this.signals = new Int32Array(new SharedArrayBuffer(4 * Object.keys(SIGNAL).length));
    const setup: WorkerSetup = { ...this.setup, signals: this.signals };
    const worker = startWorker("explorer-worker.cjs", setup, { youngMb: YOUNG_MB });
    const died = (reason: string): void => {
      if (worker === this.worker) this.restart(reason);
    };
    worker.on("message", (message: FromWorker) => {
      if (message.kind === "progress") this.isFetching = message.line !== undefined;
      if (message.kind === "outcome") this.settle(message.id, message.outcome);
      else this.listener(message);
    });
    worker.on("error", (error) => died(describeWorkerFailure(error)));
    worker.on("exit", () => died("the evaluator stopped"));
    return worker;
  }

  private settle(id: number, outcome: Outcome): void {
    for (const [key, job] of this.jobs) {
      if (job.id !== id) continue;
      if (outcome.status !== "partial" && outcome.status !== "stale") this.jobs.delete(key);
      this.listener({ kind: "outcome", load: this.load, question: job.question, outcome });
      return;
    }
  }

  /** The job that was running fails, or it would kill the next worker too. A death outside any job fails them all. */
  private restart(reason: string): void {
    const running = Atomics.load(this.signals, SIGNAL.running);
    void this.worker?.removeAllListeners("message").terminate();
    this.worker = undefined;
    this.lastSent = "";
    for (const id of running ? [running] : [...this.jobs.values()].map((job) => job.id)) {
      this.settle(id, { status: "failed", message: reason, report: `error: ${reason}` });
    }
    this.listener({ kind: "restarted", reason });
  }
}
