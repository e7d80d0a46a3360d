// The thread that owns the Nix values. It answers the UI's questions in the order that the scheduler chooses.
//
// Evaluation is synchronous, so the event loop stands still during a job. The evaluator's poll hook therefore takes
// new messages off the port itself; a shared counter tells it cheaply whether there are any.
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { tuneEngine } from "../../runtime/tune.ts";
import {
  type FromWorker,
  type NumberedJob,
  SIGNAL,
  type ToWorker,
  type WorkerSetup,
} from "../../shared/protocol/protocol.ts";
import { Loads } from "./loads.ts";
import { Notices } from "./notices.ts";
import { Saver } from "./saver.ts";
import { Scheduler } from "./scheduler.ts";

const { spec, showTrace, reportReads, signals } = workerData as WorkerSetup;
const port = parentPort as MessagePort;
const post = (message: FromWorker): void => port.postMessage(message);
const scheduler = new Scheduler(() => performance.now());
const notices: Notices = new Notices(post, () => reportReads && loads.collect());
const saver = new Saver((isUnsaved) => {
  Atomics.store(signals, SIGNAL.unsaved, Number(isUnsaved));
  Atomics.notify(signals, SIGNAL.unsaved);
});
const loads = new Loads(spec, showTrace, {
  log: notices.log,
  poll,
  onProgress: (line) => post({ kind: "progress", line }),
  onReading: reportReads ? notices.noteReading : undefined,
  onAnswer: (memory) => saver.note(memory),
  onOutdated: () => post({ kind: "filesChanged" }),
});
let isWorking = false;

function receive({ load, jobs, abort }: ToWorker): void {
  loads.follow(load, jobs, abort);
  scheduler.setJobs(jobs);
  if (abort) saver.save();
  Atomics.add(signals, SIGNAL.received, 1);
}

function poll(): void {
  while (Atomics.load(signals, SIGNAL.received) < Atomics.load(signals, SIGNAL.sent)) {
    const next = receiveMessageOnPort(port);
    if (!next) break;
    receive(next.message as ToWorker);
  }
  notices.flushIfDue();
  saver.saveIfDue();
  scheduler.poll();
}

function run(job: NumberedJob): void {
  Atomics.store(signals, SIGNAL.running, job.id);
  try {
    loads.run(job, (outcome) => post({ kind: "outcome", id: job.id, outcome }));
  } finally {
    Atomics.store(signals, SIGNAL.running, 0);
  }
}

function work(): void {
  scheduler.runNext(run);
  isWorking = !scheduler.isIdle;
  if (isWorking) {
    notices.flushIfDue();
    setImmediate(work);
  } else notices.flush();
}

port.on("message", (message: ToWorker) => {
  receive(message);
  if (!isWorking) setImmediate(work);
  isWorking = true;
});
tuneEngine();
