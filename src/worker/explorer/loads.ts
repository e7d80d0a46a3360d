// The evaluations that the worker holds: the one on screen and, during a reload, the next.

import type { Answer, Job, Kind, Outcome, Question } from "../../shared/protocol/protocol.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import { outcomeOfError } from "./failure.ts";
import { Load, type LoadHooks } from "./load.ts";
import { Interrupted } from "./scheduler.ts";

/** An old answer of these kinds is worth drawing until the new one comes. */
const SHOWN_STALE: ReadonlySet<Kind> = new Set(["preview", "children", "card"]);

export class Loads {
  private readonly byNumber = new Map<number, Load>();
  private shown = 0;

  constructor(
    private readonly spec: TargetSpec,
    private readonly showTrace: boolean,
    private readonly hooks: LoadHooks,
  ) {}

  /** Drops every load that the jobs have no use for. */
  follow(shown: number, jobs: readonly Job[], abort: boolean): void {
    this.shown = shown;
    for (const [number, load] of this.byNumber) {
      const isNeeded = number === shown || jobs.some(({ question }) => this.numberFor(question) === number);
      if (abort || !isNeeded) load.abort();
      if (isNeeded) continue;
      // What a failed reload read is watched too, since mending it is the next edit.
      load.memory.collect();
      this.byNumber.delete(number);
    }
  }

  /** Hands `onReading` what was read since the last call. */
  collect(): void {
    for (const load of this.byNumber.values()) load.memory.collect();
  }

  /** Throws only `Interrupted`, and before that reports what a tree has found so far. */
  run({ question, access }: Job, report: (outcome: Outcome) => void): void {
    const number = this.numberFor(question);
    const earlier = this.byNumber.get(this.shown);
    const load = this.byNumber.get(number) ?? new Load(this.spec, this.hooks, earlier);
    this.byNumber.set(number, load);
    const mayBuild = access === "build" || (access === "download" && this.spec.allowImportFromDerivation);
    load.resume({ download: access !== "none", build: mayBuild });
    // After a reload, the screen has newer rows than the memory has.
    const onStale =
      number === 0 && SHOWN_STALE.has(question.kind)
        ? (answer: Answer): void => report({ status: "stale", answer })
        : undefined;
    try {
      const answer = question.kind === "reload" ? load.succeed(earlier, question) : load.answer(question, onStale);
      this.hooks.onAnswer?.(load.memory);
      report({ status: "done", answer });
    } catch (error) {
      if (error instanceof Interrupted) {
        const answer = load.questions.soFar(question);
        if (answer) report({ status: "partial", answer });
        throw error;
      }
      report(outcomeOfError(load.scope, error, this.showTrace));
    }
  }

  private numberFor(question: Question): number {
    return question.kind === "reload" ? question.load : this.shown;
  }
}
