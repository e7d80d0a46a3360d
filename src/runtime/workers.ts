/** Evaluation runs in worker threads: only there can the stack be large, and a full heap be survived. */
import { type MessagePort, Worker } from "node:worker_threads";
import { bundlePath } from "./bundles.ts";
import { freeMemory } from "./memory.ts";

export interface WorkerOptions {
  readonly heapMb?: number;
  /** It gets at most an eighth of the heap. */
  readonly youngMb?: number;
  /** What in `workerData` is moved to the worker instead of copied. */
  readonly transfer?: MessagePort[];
}

/** Room for Nix's 10,000 nested calls, each of which takes several JavaScript frames. Only what is used is paid for. */
const STACK_MB = 96;
/** A larger young generation saves less in collections than its fresh pages cost. */
const YOUNG_MB = 48;
/** The young generation and the collector's own tables, which even a small heap has. */
const BESIDE_THE_HEAP_MB = 128;
/** The rest is for source files, and for other programs. */
const SHARE_OF_FREE = 0.75;
/** Enough to list nixpkgs. */
const LEAST_HEAP_MB = 64;

let defaultHeapMb: number | undefined;

/** `NIXPLORE_HEAP_MB`, or else three quarters of the memory that is free when this thread first asks. */
export function heapLimitMb(): number {
  const wanted = Number(process.env.NIXPLORE_HEAP_MB);
  if (wanted >= 16) return wanted;
  defaultHeapMb ??= Math.max(LEAST_HEAP_MB, Math.floor((freeMemory() / 2 ** 20 - BESIDE_THE_HEAP_MB) * SHARE_OF_FREE));
  return defaultHeapMb;
}

/** Runs a bundle, such as `diff-worker.cjs`, which should call `tuneEngine` after its imports. */
export function startWorker(bundle: string, workerData: unknown, options: WorkerOptions = {}): Worker {
  const { heapMb = heapLimitMb(), youngMb = YOUNG_MB } = options;
  return new Worker(bundlePath("worker.cjs"), {
    argv: [bundlePath(bundle)],
    workerData,
    // Workers write to the descriptors themselves. Without these, Node opens its own streams to forward theirs.
    stdout: true,
    stderr: true,
    transferList: options.transfer,
    resourceLimits: {
      stackSizeMb: STACK_MB,
      maxOldGenerationSizeMb: heapMb,
      maxYoungGenerationSizeMb: Math.min(youngMb, heapMb / 8),
    },
  });
}

export const describeFullHeap = (megabytes: number): string =>
  `out of memory: the evaluation needs more than ${megabytes} MB (NIXPLORE_HEAP_MB sets the limit)`;

/** What to tell the user about a worker's `error` event. */
export function describeWorkerFailure(error: Error): string {
  if ((error as NodeJS.ErrnoException).code !== "ERR_WORKER_OUT_OF_MEMORY") return `internal error: ${error.message}`;
  return describeFullHeap(heapLimitMb());
}
