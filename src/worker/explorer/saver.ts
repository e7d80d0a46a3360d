// When new answers go to disk: soon, since the process may be killed at any time, but in a small share of the time.
import type { Memory } from "../memory/memory.ts";

/** The answers that make up one screen come within this time of each other. */
const GATHER_MS = 50;
const SAVE_SHARE = 10;

export class Saver {
  private memory: Memory | undefined;
  private dueAt = 0;
  private restsUntil = 0;
  private timer: NodeJS.Timeout | undefined;

  /** `onUnsaved` is told whether ending the process now would lose anything. */
  constructor(private readonly onUnsaved: (isUnsaved: boolean) => void) {}

  /** Call it before an answer is sent. */
  note(memory: Memory): void {
    if (!memory.isUnsaved || memory === this.memory) return;
    this.save();
    this.memory = memory;
    this.onUnsaved(true);
    this.dueAt = Math.max(performance.now() + GATHER_MS, this.restsUntil);
    this.timer = setTimeout(() => this.save(), this.dueAt - performance.now()).unref();
  }

  /** For a long job, during which no timer fires. */
  saveIfDue(): void {
    if (this.memory !== undefined && performance.now() >= this.dueAt) this.save();
  }

  save(): void {
    if (this.memory === undefined) return;
    clearTimeout(this.timer);
    const start = performance.now();
    this.memory.save();
    this.memory = undefined;
    this.restsUntil = start + SAVE_SHARE * (performance.now() - start);
    this.onUnsaved(false);
  }
}
