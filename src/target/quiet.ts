// To say who set what, we evaluate things a second time, and things that a build never would. Neither may add to the log.

import type { Bytes } from "../../evaluator/base/bytes.ts";
import type { Evaluator } from "../../evaluator/evaluator.ts";
import type { LogEntry } from "../../evaluator/host/host.ts";

type Mode = "open" | "no-repeats" | "closed";

const MAX_REMEMBERED = 2000;

export class LogGate {
  mode: Mode = "open";
  /** True for a line that a second evaluation gave before the real one did. */
  private readonly isEarly = new Map<Bytes, boolean>();

  admits({ text }: LogEntry): boolean {
    if (this.mode === "closed") return false;
    const wasEarly = this.isEarly.get(text);
    if (this.mode === "no-repeats" && wasEarly !== undefined) return false;
    if (wasEarly !== undefined || this.isEarly.size < MAX_REMEMBERED) this.isEarly.set(text, this.mode !== "open");
    return wasEarly !== true;
  }
}

const gates = new WeakMap<Evaluator, LogGate>();

export const installGate = (ev: Evaluator, gate: LogGate): void => void gates.set(ev, gate);

function within<T>(ev: Evaluator, mode: Mode, compute: () => T): T {
  const gate = gates.get(ev);
  if (gate === undefined || gate.mode === "closed") return compute();
  const before = gate.mode;
  gate.mode = mode;
  try {
    return compute();
  } finally {
    gate.mode = before;
  }
}

/** For what a build never evaluates, such as an overridden value. Nothing is logged. */
export const quietly = <T>(ev: Evaluator, compute: () => T): T => within(ev, "closed", compute);

/** For a second evaluation. It shares work with the real one, so what it is the first to log must not be lost. */
export const withoutRepeats = <T>(ev: Evaluator, compute: () => T): T => within(ev, "no-repeats", compute);
