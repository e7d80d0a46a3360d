// The thread behind `SearchClient`: it holds the index, answers queries, and tells of changes a few times a second.
import { parentPort, workerData } from "node:worker_threads";
import type { FromThread, Query, ThreadData, ToThread } from "../shared/search/messages.ts";
import { describeProgress } from "../shared/search/progress.ts";
import { Search } from "./search.ts";

const UPDATE_MS = 250;

const { root, knownNames } = workerData as ThreadData;
const send = (message: FromThread): void => parentPort?.postMessage(message);

let last: { readonly query: Query; readonly shown: string } | undefined;
let timer: NodeJS.Timeout | undefined;

const search = new Search(root, {
  knownNames,
  onChange: () => {
    timer ??= setTimeout(update, UPDATE_MS);
  },
});

function answer(query: Query, kind: "answer" | "update"): void {
  search.near = query.near;
  const hits = search.hits(query.text, query.limit);
  const shown = JSON.stringify(hits);
  if (kind === "answer" || shown !== last?.shown) send({ kind, results: { query: query.text, hits } });
  last = { query, shown };
}

function update(): void {
  clearTimeout(timer);
  timer = undefined;
  if (last) answer(last.query, "update");
  send({ kind: "progress", progress: search.progress });
}

/** The first queries are several times slower than the rest, so they had better not be the user's. */
function warmUp(): void {
  if (!last?.query.text) for (const query of ["r", "lib re", "warmnig"]) search.hits(query, 1);
  update();
}

function fail(error: Error): void {
  update();
  const cause = error.message.slice(error.message.lastIndexOf("error: ")).replace("error: ", "").split("\n")[0];
  send({ kind: "progress", progress: describeProgress("failed", 0, search.progress.entries, cause) });
}

parentPort?.on("message", (message: ToThread) => {
  if (message.kind === "query") answer(message, "answer");
  // In a worker, this ends only the thread.
  else void search.stop().then(() => process.exit());
});
update();
search.complete().then(warmUp, fail);
