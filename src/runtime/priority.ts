import { readdirSync } from "node:fs";
import { getPriority, setPriority } from "node:os";

/** At this distance, four threads together weigh as much as one. Further down, a busy machine would starve them. */
const NICER_BY = 6;
const NICEST = 19;

/**
 * V8 optimises code on four threads of its own, which on two cores crowd out the thread that evaluates. Call this before
 * any worker is started. It has an effect on Linux only, where each thread has a priority.
 */
export function demoteEngineThreads(): void {
  try {
    const priority = Math.min(NICEST, getPriority() + NICER_BY);
    for (const thread of readdirSync("/proc/self/task").map(Number)) {
      if (thread !== process.pid) setPriority(thread, priority);
    }
  } catch {
    // Only speed depends on it.
  }
}
