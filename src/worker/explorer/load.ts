// One evaluation of the target, and the answers that come from it. A reload makes another and drops this one.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError, ParseError } from "../../../evaluator/errors/error.ts";
import type { Fetcher, Permissions } from "../../../evaluator/host/fetcher.ts";
import type { Answer, Question } from "../../shared/protocol/protocol.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import { selectorKey } from "../../shared/selectors/selector.ts";
import type { OpenTarget } from "../../target/open.ts";
import type { Scope } from "../../target/scope.ts";
import { differsFrom, type Memento, mementoOf } from "./memento.ts";
import { Questions } from "./questions.ts";

export class Load {
  readonly scope: Scope;
  readonly questions: Questions;
  /** The target's own, and then those of the other sides of comparisons. */
  private readonly fetchers: Fetcher[] = [];
  /** Of the rows that were in sight before this load replaced the last. */
  private readonly mementos = new Map<string, Memento>();

  constructor(spec: TargetSpec, open: (spec: TargetSpec) => OpenTarget) {
    this.questions = new Questions(this.adopt(open(spec)), (other) => this.adopt(open(other)));
    this.scope = this.questions.scope;
  }

  /** Fails if this load cannot take over from `earlier`, because an edit broke the way to the cursor. */
  succeed(earlier: Load | undefined, { selector, inSight }: Question<"reload">): void {
    const found = this.scope.nearest(selector);
    const value = attempt(() => this.scope.valueAt(found));
    const isOnTheWay = found.steps.length < selector.steps.length || found.steps.length === 0;
    if (value instanceof ParseError || (value instanceof NixError && isOnTheWay)) throw value;
    if (earlier) for (const seen of inSight) this.mementos.set(selectorKey(seen), mementoOf(earlier.scope, seen));
  }

  answer(question: Question): Answer {
    if (question.kind !== "changed") return this.questions.answer(question);
    return differsFrom(this.mementos.get(selectorKey(question.selector)) ?? [], this.scope, question.selector);
  }

  /** Lets this load's evaluations download and build, or not. */
  permit(permissions: Permissions): void {
    for (const fetcher of this.fetchers) fetcher.permissions = permissions;
  }

  abort(): void {
    for (const fetcher of this.fetchers) fetcher.abort();
  }

  private adopt(opened: OpenTarget): OpenTarget {
    const { fetcher } = opened.evaluator.host;
    fetcher.permissions = (this.fetchers[0] ?? fetcher).permissions;
    this.fetchers.push(fetcher);
    return opened;
  }
}
