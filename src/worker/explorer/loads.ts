// The evaluations that the worker holds: the one on screen and, during a reload, the next.

import type { Job, Outcome, Question } from "../../shared/protocol/protocol.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import type { Hooks } from "../../target/evaluator.ts";
import { type OpenTarget, openTarget } from "../../target/open.ts";
import { outcomeOfError } from "./failure.ts";
import { Load } from "./load.ts";
import { Interrupted } from "./scheduler.ts";

export class Loads {
  private readonly byNumber = new Map<number, Load>();
  private shown = 0;

  constructor(
    private readonly spec: TargetSpec,
    private readonly showTrace: boolean,
    private readonly hooks: Hooks & { onProgress(line: string | undefined): void },
  ) {}

  /** Drops every load that the jobs have no use for. */
  follow(shown: number, jobs: readonly Job[], abort: boolean): void {
    this.shown = shown;
    for (const [number, load] of this.byNumber) {
      const isNeeded = number === shown || jobs.some(({ question }) => this.numberFor(question) === number);
      if (abort || !isNeeded) load.abort();
      if (!isNeeded) this.byNumber.delete(number);
    }
  }

  /** Throws only `Interrupted`, and before that reports what a tree has found so far. */
  run({ question, access }: Job, report: (outcome: Outcome) => void): void {
    const load = this.load(this.numberFor(question));
    const mayBuild = access === "build" || (access === "download" && this.spec.allowImportFromDerivation);
    load.permit({ download: access !== "none", build: mayBuild });
    try {
      if (question.kind === "reload") load.succeed(this.byNumber.get(this.shown), question);
      report({ status: "done", answer: load.answer(question) });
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

  private open(spec: TargetSpec): OpenTarget {
    const opened = openTarget(spec, this.hooks);
    opened.evaluator.host.fetcher.onProgress = this.hooks.onProgress;
    return opened;
  }

  private load(number: number): Load {
    const load = this.byNumber.get(number) ?? new Load(this.spec, (spec) => this.open(spec));
    this.byNumber.set(number, load);
    return load;
  }
}
