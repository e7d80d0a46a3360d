// A crawler process. It evaluates in a worker, for the large stack; this thread passes messages on and stands guard.
import { constants, setPriority } from "node:os";
import { processorMs } from "../../runtime/meter.ts";
import { heapLimitMb, startWorker } from "../../runtime/workers.ts";

/** Far above what the meter allows, because V8 collects ever more often as it nears the limit. */
const HEAP_MB = 3000;
/** A crawler lives long enough for a large young generation to repay its fresh pages. */
const YOUNG_MB = 192;
/** For a value that never polls, and so cannot be stopped from within. */
const STUCK_MS = 60_000;
const GUARD_MS = 1000;

try {
  // Before the worker starts: on Linux a priority belongs to a thread, and to those that it starts.
  setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
} catch {
  // It is lower already.
}

const end = (): void => void process.kill(process.pid, "SIGKILL");
const heapMb = Math.min(HEAP_MB, heapLimitMb());
const worker = startWorker("search-surveyor.cjs", undefined, { heapMb, youngMb: YOUNG_MB });
let lastHeard = processorMs();

process.on("message", (message) => worker.postMessage(message)).on("disconnect", end);
// An interrupt reaches all that share the terminal, but may be meant for an editor. The parent decides.
process.on("SIGINT", () => {});
worker.on("error", end).on("message", (message) => {
  lastHeard = processorMs();
  process.send?.(message, (error: Error | null) => error && end());
});
setInterval(() => processorMs() - lastHeard > STUCK_MS && end(), GUARD_MS);
