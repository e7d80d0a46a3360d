// The thread of a crawler that evaluates. Its first message is the root, and each later one is a job.
// Evaluated values stay alive for as long as the root does, so an evaluator only ever grows. A full one is dropped and
// the root opened afresh; the thread itself stays, because V8 has by then compiled the evaluator's hot code.
import { parentPort } from "node:worker_threads";
import { decode } from "../../../evaluator/base/bytes.ts";
import type { TreeCache } from "../../../evaluator/eval/loader.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import { threadCache } from "../../host/cache/thread-cache.ts";
import { Recorder } from "../../host/readings/recorder.ts";
import { describeFailure } from "../../inspect/failures/report.ts";
import { Meter } from "../../runtime/meter.ts";
import { tuneEngine } from "../../runtime/tune.ts";
import { type OpenTarget, openTarget } from "../../target/open.ts";
import { Scope } from "../../target/scope.ts";
import { NO_PART } from "../index/findings.ts";
import type { Assignment, FromCrawler, Job } from "../plan/jobs.ts";
import { firstPartId, type Part } from "../storage/parts.ts";
import { Surveyor } from "./surveyor.ts";

interface Opened {
  readonly surveyor: Surveyor;
  readonly recorder: Recorder;
  readonly meter: Meter;
  readonly target: OpenTarget;
  /** The id of the last part of the record that this evaluator has made. */
  part: number;
}

const WORTH_SAVING = 200;
const ABOUT_PATHS = ["file", "folder", "stat", "link"];

const send = (message: FromCrawler): void => parentPort?.postMessage(message);

let opened: Opened | undefined;
let parsed = 0;

/** Most packages' files are read once, and their parsed form would only push more useful ones out of the cache. */
const trees: TreeCache = {
  treeOf(source, parse, file) {
    if (opened?.surveyor.isAmongPackages) return parse();
    parsed++;
    return threadCache()?.treeOf(source, parse, file) ?? parse();
  },
};

function open({ root: { spec, base, isFromStart }, showTrace, spareBytes }: Assignment): Opened | undefined {
  const meter = new Meter(spareBytes);
  const recorder = new Recorder();
  const target = openTarget(spec, { log: () => {}, poll: meter.poll, wrapHost: recorder.wrap, trees });
  const { fetcher } = target.evaluator.host;
  try {
    // The user asked for the root, so it may be fetched. Nothing below it is.
    fetcher.permissions = { download: true, build: false };
    fetcher.onProgress = (line) => send({ kind: "fetching", line });
    if (isFromStart) force(target.root);
    const steps = isFromStart ? [...target.start, ...base.steps] : base.steps;
    const surveyor = new Surveyor({ scope: new Scope(target), meter }, { ...base, steps });
    fetcher.permissions = { download: false, build: false };
    meter.tare();
    return { surveyor, recorder, meter, target, part: NO_PART };
  } catch (error) {
    send({ kind: "failure", text: decode(describeFailure(target.evaluator, error, showTrace)) });
    return undefined;
  }
}

/** The lock file is mine, but what it names is not. */
function nextPart(from: Opened): Part {
  const { recorder, target, part: after } = from;
  const readings = recorder.take();
  const paths = readings.flatMap(([topic, subject]) => (ABOUT_PATHS.includes(topic) ? subject : []));
  const mine = paths.filter((path) => !path.endsWith("/flake.lock") && target.isMine(path));
  from.part = after === NO_PART ? firstPartId() : after + 1;
  return { id: from.part, after, readings, mine };
}

function work(assignment: Assignment, job: Job): void {
  opened ??= open(assignment);
  if (!opened) return;
  const root = job.length === 0 ? opened.surveyor.rootListing() : undefined;
  send({ kind: "outcome", root, ...opened.surveyor.survey(job), part: nextPart(opened) });
  // A crawler is ended without notice, so a module system's files are saved as soon as they are parsed.
  if (parsed < WORTH_SAVING) return;
  threadCache()?.flush();
  parsed = 0;
}

tuneEngine();
parentPort?.once("message", (assignment: Assignment) => {
  opened = open(assignment);
  parentPort?.on("message", (job: Job) => {
    work(assignment, job);
    if (!opened?.meter.isFull) return;
    opened = undefined;
    globalThis.gc?.();
  });
});
