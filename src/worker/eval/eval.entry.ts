/** The bundle of `nixplore eval`. The main thread loads it for `tryOnMainThread`; as a worker, it posts the exit status. */
import { parentPort, workerData } from "node:worker_threads";
import { finishInWorker, type Handover } from "./threads.ts";

export { tryOnMainThread } from "./threads.ts";

parentPort?.postMessage(finishInWorker(workerData as Handover));
