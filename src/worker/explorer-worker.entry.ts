// The thread that owns the Nix values. It answers the UI's questions in the order that the scheduler chooses.
//
// Evaluation is synchronous, so the event loop stands still during a job. The evaluator's poll hook therefore takes
// new messages off the port itself; a shared counter tells it cheaply whether there are any.
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { tuneEngine } from "../runtime/tune.ts";
import { openTarget } from "../target/open.ts";
import { outcomeOfError } from "./failure.ts";
import { Load } from "./load.ts";
import { Notices } from "./notices.ts";
import {
  type FromWorker,
  type NumberedJob,
  type Outcome,
  SIGNAL,
  type ToWorker,
  type WorkerSetup,
} from "./protocol.ts";
import { Interrupted, Scheduler } from "./scheduler.ts";

const { spec, showTrace, reportReads, signals } = workerData as WorkerSetup;
const port = parentPort as MessagePort;
const post = (message: FromWorker): void => port.postMessage(message);
const scheduler = new Scheduler(() => performance.now());
const notices = new Notices(post);
/** The one on screen, and during a reload the next. */
const loads = new Map<number, Load>();
let shownLoad = 0;
let isWorking = false;

function receive({ load, jobs, abort }: ToWorker): void {
  shownLoad = load;
  for (const [number, { fetcher }] of loads) {
    const isNeeded =
      number === load || jobs.some(({ question }) => question.kind === "reload" && question.load === number);
    if (abort || !isNeeded) fetcher.abort();
    if (!isNeeded) loads.delete(number);
  }
  scheduler.setJobs(jobs);
  Atomics.add(signals, SIGNAL.received, 1);
}

function poll(): void {
  while (Atomics.load(signals, SIGNAL.received) < Atomics.load(signals, SIGNAL.sent)) {
    const next = receiveMessageOnPort(port);
    if (!next) break;
    receive(next.message as ToWorker);
  }
  notices.flushIfDue();
  scheduler.poll();
}

function startLoad(number: number): Load {
  const wrapHost = reportReads ? notices.notingReads : undefined;
  const load = new Load(openTarget(spec, { log: notices.log, poll, wrapHost }));
  load.fetcher.onProgress = (line) => post({ kind: "progress", line });
  loads.set(number, load);
  return load;
}

function run({ id, question, access }: NumberedJob): void {
  const number = question.kind === "reload" ? question.load : shownLoad;
  const load = loads.get(number) ?? startLoad(number);
  const mayBuild = access === "build" || (access === "download" && spec.allowImportFromDerivation);
  load.fetcher.permissions = { download: access !== "none", build: mayBuild };
  const report = (outcome: Outcome): void => post({ kind: "outcome", id, outcome });

  Atomics.store(signals, SIGNAL.running, id);
  try {
    if (question.kind === "reload") load.succeed(loads.get(shownLoad), question);
    report({ status: "done", answer: load.answer(question) });
  } catch (error) {
    if (error instanceof Interrupted) {
      const answer = question.kind === "diff" ? load.diffSoFar(question) : undefined;
      if (answer) report({ status: "partial", answer });
      throw error;
    }
    report(outcomeOfError(load.scope, error, showTrace));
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
