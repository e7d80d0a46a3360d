// The thread of a crawler that evaluates. Its first message is the root, and each later one is a job.
// Evaluated values stay alive for as long as the root does, so an evaluator only ever grows. A full one is dropped and
// the root opened afresh; the thread itself stays, because V8 has by then compiled the evaluator's hot code.
import { parentPort } from "node:worker_threads";
import { decode } from "../../../evaluator/base/bytes.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import { Recorder } from "../../host/readings/recorder.ts";
import { describeFailure } from "../../inspect/failures/report.ts";
import { Meter } from "../../runtime/meter.ts";
import { tuneEngine } from "../../runtime/tune.ts";
import { openTarget } from "../../target/open.ts";
import { Scope } from "../../target/scope.ts";
import type { Assignment, FromCrawler, Job } from "../plan/jobs.ts";
import { Surveyor } from "./surveyor.ts";

interface Opened {
  readonly surveyor: Surveyor;
  readonly recorder: Recorder;
  readonly meter: Meter;
}

const send = (message: FromCrawler): void => parentPort?.postMessage(message);

let opened: Opened | undefined;

function open({ root: { spec, base, isFromStart }, showTrace }: Assignment): Opened | undefined {
  const meter = new Meter();
  const recorder = new Recorder();
  // Most files are read once, and saving their parsed form would only push more useful ones out of the cache.
  const target = openTarget({ ...spec, useCache: false }, { log: () => {}, poll: meter.poll, wrapHost: recorder.wrap });
  const { fetcher } = target.evaluator.host;
  try {
    // The user asked for the root, so it may be fetched. Nothing below it is.
    fetcher.permissions = { download: true, build: false };
    fetcher.onProgress = (line) => send({ kind: "fetching", line });
    if (isFromStart) force(target.root);
    const steps = isFromStart ? [...target.start, ...base.steps] : base.steps;
    const surveyor = new Surveyor(new Scope(target), { ...base, steps }, meter);
    fetcher.permissions = { download: false, build: false };
    meter.tare();
    return { surveyor, recorder, meter };
  } catch (error) {
    send({ kind: "failure", text: decode(describeFailure(target.evaluator, error, showTrace)) });
    return undefined;
  }
}

function work(assignment: Assignment, job: Job): void {
  opened ??= open(assignment);
  if (!opened) return;
  const root = job.length === 0 ? opened.surveyor.rootListing() : undefined;
  send({ kind: "outcome", root, ...opened.surveyor.survey(job), readings: opened.recorder.take() });
}

tuneEngine();
parentPort?.once("message", (assignment: Assignment) => {
  parentPort?.on("message", (job: Job) => {
    work(assignment, job);
    if (!opened?.meter.isFull) return;
    opened = undefined;
    globalThis.gc?.();
  });
});
