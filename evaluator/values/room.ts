/**
 * A worker survives a full heap only if the last allocation is small: Node grants it 16 MB to stop in, and beyond that
 * V8 aborts the whole process. So a large value asks first.
 */
import { getHeapStatistics } from "node:v8";
import { OutOfMemory } from "../errors/error.ts";

/** In bytes. */
export const LARGE = 1 << 20;

/** The available size counts the young generation, where a large value cannot stay. */
const RESERVE = 0.15;

export function ensureRoom(bytes: number): void {
  const { total_available_size: available, heap_size_limit: limit } = getHeapStatistics();
  if (bytes > available - limit * RESERVE) throw new OutOfMemory("out of memory: a value is too large");
}
