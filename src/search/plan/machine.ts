// How much of this machine an index may use: every core, and half of the memory that is free.
import { availableParallelism, freemem } from "node:os";
import { FULL_BYTES } from "../../runtime/meter.ts";

/** A crawler's whole process, when its evaluator is full. */
const CRAWLER_BYTES = 1.2 * FULL_BYTES;

interface Share {
  readonly crawlers: number;
  /** What each may hold beyond the usual while it is in a module system, which is costly to open again. */
  readonly spareBytes: number;
}

/** `availableMemory` knows a container's limit too. */
export function shareOfMachine(cores = availableParallelism(), free = process.availableMemory?.() || freemem()): Share {
  const crawlers = Math.max(Math.min(cores, Math.floor(free / 2 / CRAWLER_BYTES)), 1);
  return { crawlers, spareBytes: Math.max(Math.min(free / 2 / crawlers - CRAWLER_BYTES, FULL_BYTES), 0) };
}
