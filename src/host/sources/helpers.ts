// Runs asynchronous work for a synchronous caller: each task gets a thread, and the caller sleeps on shared memory.
import { existsSync } from "node:fs";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { ABORTED, FINISHED, type HelperData, type Order, type Report, type Result } from "./task.ts";

const SLICE_MS = 10;
/** Long enough for a helper to end its child process before ours may exit. */
const ABORT_GRACE_MS = 100;

interface Helper {
  readonly flags: Int32Array;
  readonly port: MessagePort;
  line?: string;
}

interface Waiter {
  /** May throw, which ends the wait but not the work. */
  poll(): void;
  progress(line: string | undefined): void;
}

export class Helpers {
  private readonly running = new Map<string, Helper>();

  constructor(
    private readonly bundle: string,
    private readonly waiter: Waiter,
  ) {}

  /** Joins the work under `key` if an earlier wait left it running, and starts it otherwise. */
  run(key: string, order: () => Order): Result {
    const helper = this.running.get(key) ?? this.start(order());
    this.running.set(key, helper);
    try {
      const result = this.wait(helper);
      this.running.delete(key);
      helper.port.close();
      return result;
    } finally {
      if (helper.line !== undefined) this.waiter.progress(undefined);
    }
  }

  abort(): void {
    const helpers = [...this.running.values()];
    this.running.clear();
    for (const { flags, port } of helpers) {
      Atomics.store(flags, ABORTED, 1);
      port.postMessage(null);
    }
    const deadline = performance.now() + ABORT_GRACE_MS;
    for (const { flags, port } of helpers) {
      Atomics.wait(flags, FINISHED, 0, Math.max(0, deadline - performance.now()));
      port.close();
    }
  }

  private start(order: Order): Helper {
    if (!existsSync(this.bundle)) throw new FetchError(`this installation of nixplore lacks '${this.bundle}'`);
    const { port1, port2 } = new MessageChannel();
    const workerData: HelperData = { order, flags: new Int32Array(new SharedArrayBuffer(8)), port: port2 };
    new Worker(this.bundle, { workerData, transferList: [port2], execArgv: [] }).unref();
    return { flags: workerData.flags, port: port1 };
  }

  private wait(helper: Helper): Result {
    for (let shown: string | undefined; ; ) {
      for (let next = receiveMessageOnPort(helper.port); next; next = receiveMessageOnPort(helper.port)) {
        const report: Report = next.message;
        if (report.kind !== "progress") return report;
        helper.line = report.line;
      }
      if (helper.line !== shown) this.waiter.progress(helper.line);
      shown = helper.line;
      this.waiter.poll();
      Atomics.wait(helper.flags, FINISHED, 0, SLICE_MS);
    }
  }
}
