// What a crawler has used: time, work and memory.
import { getHeapStatistics } from "node:v8";

/** Thrown through the evaluator, which leaves the open thunks to be tried again. */
export class OverLimit extends Error {}

/** Reading the clock is a system call. */
const POLLS_PER_READING = 4;
const FULL_BYTES = 1000 * 2 ** 20;
const FULL_SHARE_OF_HEAP = 0.75;
/** One value may overshoot, but not by much. */
const BURSTING_BYTES = 1250 * 2 ** 20;
const POLLS_PER_WEIGHING = 64;

function exceeds(bytes: number, shareOfHeap: number): boolean {
  const heap = getHeapStatistics();
  return (
    heap.total_heap_size + heap.external_memory > bytes || heap.used_heap_size > heap.heap_size_limit * shareOfHeap
  );
}

/** Whether the evaluator should be replaced. */
export const isFull = (): boolean => exceeds(FULL_BYTES, FULL_SHARE_OF_HEAP);

export function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Counts the evaluator's polls, and stops a value that takes too much. Time is processor time, so load doesn't count. */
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
    const isWeighed = this.sliceMs < Infinity && this.polls % POLLS_PER_WEIGHING === 0;
    if (now > this.deadline || (isWeighed && exceeds(BURSTING_BYTES, 1))) throw new OverLimit();
  };
}
