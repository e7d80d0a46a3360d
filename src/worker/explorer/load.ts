// One evaluation of the target, and the answers that come from it or from memory. A reload makes another, which takes
// over what the edit cannot have touched, and drops this one.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError, ParseError } from "../../../evaluator/errors/error.ts";
import { Shelf } from "../../../evaluator/eval/shelf.ts";
import type { Fetcher, Permissions } from "../../../evaluator/host/fetcher.ts";
import type { KeptSources } from "../../host/readings/recorder.ts";
import type { Answer, Question } from "../../shared/protocol/protocol.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import { type Selector, selectorKey } from "../../shared/selectors/selector.ts";
import type { Hooks } from "../../target/evaluator.ts";
import { identityOf, mayRemember } from "../../target/identity.ts";
import { type OpenTarget, openTarget } from "../../target/open.ts";
import type { Scope } from "../../target/scope.ts";
import { Memory, type MemoryOptions } from "../memory/memory.ts";
import { differsFrom, type Memento, mementoOf } from "./memento.ts";
import { Questions } from "./questions.ts";
import { Recollection } from "./recollection.ts";

export interface LoadHooks extends Pick<Hooks, "log" | "poll">, Pick<MemoryOptions, "onReading"> {
  onProgress(line: string | undefined): void;
  /** An answer is about to be reported, and `memory` may have something new to save. */
  onAnswer?(memory: Memory): void;
  /** A remembered answer that was reported no longer holds. */
  onOutdated?(): void;
}

/** What the loads with one identity hand on to each other. */
interface Inheritance {
  readonly identity: string;
  readonly shelf: Shelf;
  readonly sources: KeptSources;
}

function inheritanceFrom(earlier: Inheritance | undefined, identity: string): Inheritance {
  const isUsable = earlier?.identity === identity && !earlier.shelf.isCluttered;
  return isUsable ? earlier : { identity, shelf: new Shelf(), sources: new Map() };
}

export class Load {
  readonly scope: Scope;
  readonly questions: Questions;
  readonly memory: Memory;
  private readonly recollection: Recollection;
  private readonly inheritance: Inheritance;
  /** The target's own, and then those of the other sides of comparisons. */
  private readonly fetchers: Fetcher[] = [];
  /** Of the rows that were in sight before this load replaced the last. */
  private readonly mementos = new Map<string, Memento>();

  constructor(spec: TargetSpec, hooks: LoadHooks, earlier: Load | undefined) {
    const { log, poll, onProgress, onReading } = hooks;
    earlier?.memory.save();
    this.inheritance = inheritanceFrom(earlier?.inheritance, identityOf(spec));
    const { identity, shelf, sources } = this.inheritance;
    const onFetcher = (fetcher: Fetcher): void => {
      fetcher.onProgress = onProgress;
    };
    const name = mayRemember(spec) ? identity : undefined;
    this.memory = new Memory(spec, { log, poll, shelf }, { name, sources, onReading, onFetcher });
    this.recollection = new Recollection(this.memory, () => hooks.onOutdated?.());
    const adopt = (opened: OpenTarget): OpenTarget => {
      const { fetcher } = opened.evaluator.host;
      onFetcher(fetcher);
      fetcher.permissions = (this.fetchers[0] ?? fetcher).permissions;
      this.fetchers.push(fetcher);
      return opened;
    };
    this.questions = new Questions(adopt(this.memory.target), (other) => adopt(openTarget(other, { log, poll })));
    this.scope = this.questions.scope;
  }

  /** Call it before each job. It lets this load's evaluations download and build, or not. */
  resume(permissions: Permissions): void {
    this.claim();
    for (const fetcher of this.fetchers) fetcher.permissions = permissions;
  }

  /** Fails if this load cannot take over from `earlier`, because an edit broke the way to the cursor. */
  succeed(earlier: Load | undefined, { selector, inSight }: Question<"reload">): Answer {
    const preview = this.recollection.recall({ kind: "preview", selector }, this.mayDownload);
    if (preview === undefined || preview.answer.kind === "error") this.reach(selector);
    if (earlier) {
      earlier.claim();
      for (const seen of inSight) this.mementos.set(selectorKey(seen), mementoOf(earlier.scope, seen));
      this.claim();
    }
    return this.answer({ kind: "open" });
  }

  /** `onStale` is given a remembered answer that may no longer hold, before the true one is worked out. */
  answer(question: Question, onStale?: (answer: Answer) => void): Answer {
    const { recollection } = this;
    const recalled = recollection.recall(question, this.mayDownload, onStale);
    if (recalled) return recalled.answer;
    if (isAboutLog(question)) recollection.catchUp((said) => attempt(() => this.evaluate(said)));
    return this.evaluate(question);
  }

  abort(): void {
    this.memory.abort();
    for (const fetcher of this.fetchers) fetcher.abort();
  }

  private get mayDownload(): boolean {
    return this.fetchers[0].permissions.download;
  }

  private claim(): void {
    this.inheritance.shelf.claim(this.scope.evaluator);
  }

  private evaluate(question: Question): Answer {
    if (question.kind === "changed") {
      return differsFrom(this.mementos.get(selectorKey(question.selector)) ?? [], this.scope, question.selector);
    }
    return this.recollection.evaluate(question, () => this.questions.answer(question));
  }

  /** Evaluates the cursor's value, and nothing beside the way to it. */
  private reach(selector: Selector): void {
    const found = this.scope.nearest(selector);
    const value = attempt(() => this.scope.valueAt(found));
    const isOnTheWay = found.steps.length < selector.steps.length || found.steps.length === 0;
    if (value instanceof ParseError || (value instanceof NixError && isOnTheWay)) throw value;
    // A launch asks these on its way to the cursor, and a reload does not. By now they cost nothing.
    const way = found.steps.map((_, at) => ({ ...found, steps: found.steps.slice(0, at + 1) }));
    for (const place of way) this.evaluate({ kind: "nearest", selector: place });
    const start = way.find((place) => selectorKey(place) === selectorKey({ steps: this.scope.opened.start }));
    if (start) this.evaluate({ kind: "preview", selector: start });
  }
}

/** The log's tree has the stacks of the warnings, which only an evaluation gives. */
const isAboutLog = (question: Question): boolean =>
  "subject" in question && ["log", "warning"].includes(question.subject.kind);
