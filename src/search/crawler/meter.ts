// What a crawler has used: time, work and memory.
import { getHeapStatistics } from "node:v8";

/** Thrown through the evaluator, which leaves the open thunks to be tried again. */
export class OutOfTime extends Error {}

/** Reading the clock is a system call. */
const POLLS_PER_READING = 4;
/** Evaluated values stay alive for as long as the root does, so a crawler only ever grows. */
const FULL_BYTES = 1100 * 2 ** 20;
const FULL_SHARE_OF_HEAP = 0.75;

/** Whether the crawler should be replaced. */
export function isFull(): boolean {
  const heap = getHeapStatistics();
  return process.memoryUsage.rss() > FULL_BYTES || heap.used_heap_size > heap.heap_size_limit * FULL_SHARE_OF_HEAP;
}

export function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Counts the evaluator's polls, and stops a value that takes too long. Time is processor time, so load doesn't count. */
export class Meter {
  polls = 0;

  private sliceMs = Infinity;
  private deadline: number | undefined;

  /** Starts a new slice. Its clock starts at the first reading, so the many quick values never read it. */
  allow(sliceMs: number): void {
    this.sliceMs = sliceMs;
    this.deadline = undefined;
  }

  readonly poll = (): void => {
    if (++this.polls % POLLS_PER_READING !== 0) return;
    const now = processorMs();
    this.deadline ??= now + this.sliceMs;
    if (now > this.deadline) throw new OutOfTime();
  };
}
