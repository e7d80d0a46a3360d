// The thread of a crawler that evaluates. Its first message is the root, and each later one is a job.
import { parentPort } from "node:worker_threads";
import { decode } from "../../../evaluator/values/bytes.ts";
import { describeFailure } from "../../runtime/failure.ts";
import { tuneEngine } from "../../runtime/tune.ts";
import { Scope } from "../../selectors/scope.ts";
import { openTarget } from "../../target/open.ts";
import type { Assignment, FromCrawler, Job } from "../crawling/jobs.ts";
import { isFull, Meter } from "./meter.ts";
import { Recorder } from "./recorder.ts";
import { Surveyor } from "./surveyor.ts";

const send = (message: FromCrawler): void => parentPort?.postMessage(message);

function open({ root: { spec, base }, showTrace }: Assignment): void {
  const meter = new Meter();
  const recorder = new Recorder();
  const target = openTarget(spec, { log: () => {}, poll: meter.poll, wrapHost: recorder.wrap });
  const { fetcher } = target.evaluator.host;
  try {
    // The user asked for the root, so it may be fetched. Nothing below it is.
    fetcher.permissions = { download: true, build: false };
    fetcher.onProgress = (line) => send({ kind: "fetching", line });
    const surveyor = new Surveyor(new Scope(target), base, meter);
    fetcher.permissions = { download: false, build: false };
    parentPort?.on("message", (job: Job) => {
      const root = job.length === 0 ? surveyor.rootListing() : undefined;
      send({ kind: "outcome", root, ...surveyor.survey(job), readings: recorder.take(), isFull: isFull() });
    });
  } catch (error) {
    send({ kind: "failure", text: decode(describeFailure(target.evaluator, error, showTrace)) });
  }
}

tuneEngine();
parentPort?.once("message", open);
