// The helper thread: does one task that needs the network, a child process or a long time, reports, and ends.
import { rmSync } from "node:fs";
import { workerData } from "node:worker_threads";
import { DownloadNeeded } from "../../../evaluator/host/fetcher.ts";
import { type AdoptTask, FINISHED, type HelperData, type Outcome, type Result } from "../sources/task.ts";
import { build } from "./build.ts";
import { fetchDownload, keepCopy } from "./download.ts";
import { countCommits, fetchCommit, keepGitTree } from "./git-commit.ts";
import { Work } from "./work.ts";

const data: HelperData = workerData;
const { task, key, previous } = data.order;

async function adopt({ from, known }: AdoptTask, work: Work): Promise<Outcome> {
  if ("file" in from) return { ...known, ...keepCopy(from.file, work) };
  return { ...known, narHash: await keepGitTree(from.repositories, from.tree, work) };
}

function perform(work: Work): Promise<Outcome> {
  if (task.kind === "adopt") return adopt(task, work);
  if (task.kind === "git") return fetchCommit(task, work);
  if (task.kind === "count") return countCommits(task, work);
  return task.kind === "build" ? build(task, work) : fetchDownload(task, previous, work);
}

async function run(): Promise<Result> {
  const work = new Work(data);
  try {
    const outcome = await perform(work);
    if (key !== undefined)
      work.cache.saveRecord(key, outcome, work.scratch, task.kind === "adopt" ? task.time : undefined);
    work.cache.prune();
    return { kind: "done", outcome };
  } finally {
    rmSync(work.scratch, { recursive: true, force: true });
  }
}

function failure(error: unknown): Result {
  if (error instanceof DownloadNeeded) return { kind: "needs-network", source: error.source };
  return { kind: "failed", message: error instanceof Error ? error.message : String(error) };
}

function finish(result: Result): void {
  data.port.postMessage(result);
  data.port.close();
  Atomics.store(data.flags, FINISHED, 1);
  Atomics.notify(data.flags, FINISHED);
}

// The thread that waits is blocked, and would never hear that this one died.
process.on("uncaughtException", (error) => finish(failure(error)));
run().catch(failure).then(finish);
