// What a crawler has used: time, work and memory.
import { getHeapStatistics } from "node:v8";

/** Thrown through the evaluator, which leaves the open thunks to be tried again. */
export class OverLimit extends Error {}

/** Reading the clock is a system call. */
const POLLS_PER_READING = 16;
export const FULL_BYTES = 1000 * 2 ** 20;
/** What is left for the children of a root that is huge itself. */
const LEAST_ROOM = 300 * 2 ** 20;
const FULL_SHARE_OF_HEAP = 0.75;
/** One value may overshoot, but not by much. */
const OVERSHOOT = 250 * 2 ** 20;
const POLLS_PER_WEIGHING = 64;

function heldBytes(): number {
  const heap = getHeapStatistics();
  return heap.total_heap_size + heap.external_memory;
}

export function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Counts the evaluator's polls, and stops a value that takes too much. Time is processor time, so load doesn't count. */
export class Meter {
  polls = 0;
  /** Whether it may use its spare room, as when a new evaluator would have to do much of the same work again. */
  isRoomy = false;

  private fullBytes = FULL_BYTES;
  private sliceMs = Infinity;
  private deadline: number | undefined;

  constructor(private readonly spareBytes: number) {}

  private get limit(): number {
    return this.fullBytes + (this.isRoomy ? this.spareBytes : 0);
  }

  /** Whether the evaluator should be replaced. */
  get isFull(): boolean {
    const heap = getHeapStatistics();
    return heldBytes() > this.limit || heap.used_heap_size > heap.heap_size_limit * FULL_SHARE_OF_HEAP;
  }

  /** Call once the root is open: a new evaluator would hold as much again. */
  tare(): void {
    this.fullBytes = Math.max(FULL_BYTES, heldBytes() + LEAST_ROOM);
  }

  /** Starts a new slice. Its clock starts at the first reading, so the many quick values never read it. */
  allow(sliceMs: number): void {
    this.sliceMs = sliceMs;
    this.deadline = undefined;
  }

  /** Runs `compute` in a slice of its own, after which the slice around it starts anew. */
  within<T>(sliceMs: number, compute: () => T): T {
    const outer = this.sliceMs;
    this.allow(sliceMs);
    try {
      return compute();
    } finally {
      this.allow(outer);
    }
  }

  readonly poll = (): void => {
    if (++this.polls % POLLS_PER_READING !== 0) return;
    const now = processorMs();
    this.deadline ??= now + this.sliceMs;
    const isWeighed = this.sliceMs < Infinity && this.polls % POLLS_PER_WEIGHING === 0;
    if (now > this.deadline || (isWeighed && heldBytes() > this.limit + OVERSHOOT)) throw new OverLimit();
  };
}
