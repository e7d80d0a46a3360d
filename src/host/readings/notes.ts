// The readings of one evaluation, in the order in which they were first made, and without those that others imply.
import { dirname } from "node:path";
import type { Host } from "../../../evaluator/host/host.ts";
import { failureOf, NEEDS_PERMISSION, QUESTIONS, type Question, type ResultOf, type Topic } from "./questions.ts";
import type { Reading } from "./readings.ts";

export class Notes {
  /** By topic and subject. */
  private readonly pending = new Map<string, Reading>();
  /** The answers that were handed out already. */
  private readonly taken = new Map<string, string>();
  /** The reading that was added last. */
  latest: Reading | undefined;

  add(reading: Reading): void {
    this.latest = reading;
    const [topic, subject, answer] = reading;
    const key = `${topic} ${subject}`;
    if (this.taken.get(key) === answer) return;
    const earlier = this.pending.get(key);
    // Of two different answers both are kept, and one of them then fails the check.
    this.pending.set(earlier === undefined || earlier[2] === answer ? key : `${key} ${answer}`, reading);
  }

  /** Asks the host, and notes what came of it. `suffix` follows an answer that is no failure. */
  ask<T extends Topic>(host: Host, topic: T, subject: string, stamp?: string, suffix = ""): ResultOf<T> {
    const asked: Question<unknown> = QUESTIONS[topic];
    const note = (answer: string, kept: string | undefined): void =>
      this.add(kept === undefined ? [topic, subject, answer] : [topic, subject, answer, kept]);
    try {
      const result = asked.ask(host, subject);
      note(asked.answer(result) + suffix, stamp);
      return result as ResultOf<T>;
    } catch (error) {
      const failure = failureOf(error);
      // A read may fail for a reason that is not in the file, so its stamp says nothing.
      if (failure !== undefined) note(failure, topic === "file" || topic === "folder" ? undefined : stamp);
      throw error;
    }
  }

  answerTo(topic: Topic, subject: string): string | undefined {
    const key = `${topic} ${subject}`;
    return this.pending.get(key)?.[2] ?? this.taken.get(key);
  }

  /** Only a reading that was not taken yet can be withdrawn. */
  withdraw(topic: Topic, subject: string): void {
    this.pending.delete(`${topic} ${subject}`);
  }

  take(): Reading[] {
    const readings = [...this.pending.values()].filter((reading) => !this.isImplied(reading));
    for (const [key, [, , answer]] of this.pending) if (answer !== NEEDS_PERMISSION) this.taken.set(key, answer);
    this.pending.clear();
    return readings;
  }

  /** A file's reading has its kind and mode too, and a listing has the kinds of the folders in it. */
  private isImplied([topic, path, answer]: Reading): boolean {
    if (topic !== "stat" || answer === "") return false;
    if (answer !== "d") return this.answerTo("file", path)?.endsWith(` ${answer}`) === true;
    const listing = path === "/" ? undefined : this.answerTo("folder", dirname(path));
    return listing !== undefined && !listing.startsWith("failed ");
  }
}
