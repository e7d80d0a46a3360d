// A backtracking matcher with libstdc++'s answers, which are neither POSIX's nor Perl's: a loop keeps the first match
// that it finds by being greedy, while `|` tries both sides and keeps the longer.
//
// The stack is explicit, so long text cannot overflow it. What follows a consumed byte depends only on the step and
// the position, so once a match proves slow those outcomes are remembered, and time is linear in the text. A remembered
// success needs no captures: the first visit recorded them, and a later one cannot be longer.
import { Op, type Program } from "./program.ts";
import type { Captures, Pieces } from "./tree.ts";

/** What is left to do on the way back. A frame is four integers: this, a step or slot, and two operands. */
enum Frame {
  IfUnmatched,
  Regardless,
  Matched,
  GiveBack,
  Remember,
  RestoreSlot,
  RestoreEntries,
}

enum Outcome {
  Unknown,
  Unmatched,
  Matched,
}

const STEPS_BETWEEN_POLLS = 1 << 14;

/** One program at work on one text. */
export class Matcher {
  private stack: Int32Array | number[] = [];
  private top = 0;
  private untilPoll = STEPS_BETWEEN_POLLS;
  /** For each step, the outcome after it has consumed up to each position; absent until the first poll. */
  private outcomes: (Uint8Array | undefined)[] | undefined;
  /** For each `PreferTwice`, twice the position of its last entry, plus one if that was the second there. */
  private readonly entries: number[] = [];
  private readonly slots: number[];
  /** Where the walk goes on after `backtrack`. */
  private resumeAt = 0;
  private bestEnd = -1;
  private bestSlots: number[] = [];

  constructor(
    private readonly program: Program,
    private readonly text: string,
    private readonly poll: () => void,
  ) {
    this.slots = new Array(2 * program.groups).fill(-1);
  }

  match(): Captures | null {
    return this.matchAt(0, this.text.length) ? this.captures() : null;
  }

  split(): Pieces {
    const { text } = this;
    const pieces: Pieces = [];
    let pieceStart = 0;
    // After an empty match, the same position gets one more try, for a match that is not empty.
    for (let start = 0, leastEnd = 0; start <= text.length; ) {
      if (this.matchAt(start, leastEnd)) {
        pieces.push(text.slice(pieceStart, start), this.captures());
        leastEnd = this.bestEnd === start ? start + 1 : 0;
        pieceStart = start = this.bestEnd;
      } else start++;
    }
    pieces.push(text.slice(pieceStart));
    return pieces;
  }

  private captures(): Captures {
    const slots = this.bestSlots;
    const captures: Captures = [];
    for (let i = 0; i < slots.length; i += 2) {
      captures.push(slots[i + 1] < 0 ? null : this.text.slice(slots[i], slots[i + 1]));
    }
    return captures;
  }

  /** Looks for a match that starts at `start` and reaches at least `leastEnd`. */
  private matchAt(start: number, leastEnd: number): boolean {
    this.bestEnd = -1;
    this.resumeAt = start;
    for (let step = this.program.entry; step >= 0; ) step = this.backtrack(this.advance(step, leastEnd));
    return this.bestEnd >= 0;
  }

  /** Walks forward along one path, leaving its alternatives on the stack. Returns whether the path matched. */
  private advance(first: number, leastEnd: number): boolean {
    const { text, slots } = this;
    const { steps } = this.program;
    let at = this.resumeAt;
    for (let index = first; ; ) {
      if (--this.untilPoll <= 0) this.pause();
      const step = steps[index];
      let next = step.next;
      switch (step.op) {
        case Op.Byte: {
          if (at === text.length || step.set[text.charCodeAt(at++)] === 0) return false;
          const outcomes = steps[next].op === Op.Byte ? undefined : this.outcomesOf(index);
          if (outcomes === undefined) break;
          if (outcomes[at] !== Outcome.Unknown) return outcomes[at] === Outcome.Matched;
          this.push(Frame.Remember, index, at, 0);
          break;
        }
        case Op.Run: {
          const from = at;
          const outcomes = this.outcomesOf(index);
          let known = Outcome.Unknown;
          while (at < text.length && step.set[text.charCodeAt(at)] === 1) {
            if (outcomes !== undefined) known = outcomes[at + 1];
            if (known !== Outcome.Unknown) break;
            at++;
          }
          this.untilPoll -= at - from;
          if (at > from) this.push(Frame.GiveBack, index, at, from);
          if (known === Outcome.Matched) return true;
          break;
        }
        case Op.PreferTwice: {
          const entry = this.entries[index] ?? -1;
          if (entry === 2 * at + 1) break;
          this.push(Frame.IfUnmatched, next, at, 0);
          this.push(Frame.RestoreEntries, index, entry, 0);
          this.entries[index] = entry === 2 * at ? entry + 1 : 2 * at;
          next = step.other;
          break;
        }
        case Op.Prefer:
        case Op.Either:
          this.push(step.op === Op.Prefer ? Frame.IfUnmatched : Frame.Regardless, next, at, 0);
          next = step.other;
          break;
        case Op.Save:
          this.push(Frame.RestoreSlot, step.other, slots[step.other], 0);
          slots[step.other] = at;
          break;
        case Op.Start:
          if (at !== 0) return false;
          break;
        case Op.End:
          if (at !== text.length) return false;
          break;
        case Op.Accept:
          if (at < leastEnd) return false;
          if (at > this.bestEnd) {
            this.bestEnd = at;
            this.bestSlots = slots.slice();
          }
          return true;
      }
      index = next;
    }
  }

  /** Unwinds to the next path that is worth trying. Returns its step, or -1 when there is none. */
  private backtrack(pathMatched: boolean): number {
    const { stack } = this;
    let matched = pathMatched;
    while (this.top > 0) {
      this.top -= 4;
      const index = stack[this.top + 1];
      const operand = stack[this.top + 2];
      switch (stack[this.top] as Frame) {
        case Frame.IfUnmatched:
          if (matched) break;
          this.resumeAt = operand;
          return index;
        case Frame.Regardless:
          if (matched && this.bestEnd === this.text.length) break;
          if (matched) this.push(Frame.Matched, 0, 0, 0);
          this.resumeAt = operand;
          return index;
        case Frame.Matched:
          matched = true;
          break;
        case Frame.GiveBack: {
          const from = stack[this.top + 3];
          if (matched) {
            this.outcomesOf(index)?.fill(Outcome.Matched, from + 1, operand + 1);
            break;
          }
          this.remember(index, operand, Outcome.Unmatched);
          if (operand - 1 > from) this.push(Frame.GiveBack, index, operand - 1, from);
          this.resumeAt = operand - 1;
          return this.program.steps[index].next;
        }
        case Frame.Remember:
          this.remember(index, operand, matched ? Outcome.Matched : Outcome.Unmatched);
          break;
        case Frame.RestoreSlot:
          this.slots[index] = operand;
          break;
        case Frame.RestoreEntries:
          this.entries[index] = operand;
          break;
      }
    }
    return -1;
  }

  private push(frame: Frame, index: number, first: number, second: number): void {
    // A plain array is cheaper to start with, and a typed one can grow far larger.
    if (this.top === this.stack.length && this.top >= 1024) {
      const larger = new Int32Array(2 * this.top);
      larger.set(this.stack);
      this.stack = larger;
    }
    const { stack, top } = this;
    stack[top] = frame;
    stack[top + 1] = index;
    stack[top + 2] = first;
    stack[top + 3] = second;
    this.top = top + 4;
  }

  private pause(): void {
    this.poll();
    this.untilPoll = STEPS_BETWEEN_POLLS;
    this.outcomes ??= new Array(this.program.steps.length).fill(undefined);
  }

  private outcomesOf(index: number): Uint8Array | undefined {
    if (this.outcomes === undefined) return undefined;
    this.outcomes[index] ??= new Uint8Array(this.text.length + 1);
    return this.outcomes[index];
  }

  private remember(index: number, at: number, outcome: Outcome): void {
    const outcomes = this.outcomesOf(index);
    if (outcomes !== undefined) outcomes[at] = outcome;
  }
}
