// One evaluation of the target, and the answers that come from it. A reload makes another and drops this one.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError, ParseError } from "../../../evaluator/errors/error.ts";
import type { Fetcher } from "../../../evaluator/host/fetcher.ts";
import { describeAt } from "../../inspect/cards/describe.ts";
import { argumentsAt } from "../../inspect/completion/arguments.ts";
import { complete } from "../../inspect/completion/complete.ts";
import { resolveArgument, resolveInput } from "../../inspect/completion/resolve.ts";
import { DiffTree } from "../../inspect/diff/tree.ts";
import { exportAt } from "../../inspect/export/export.ts";
import { writeSelector } from "../../inspect/export/selector.ts";
import { counterpart } from "../../inspect/modules/locate.ts";
import { childrenAt, previewAt } from "../../inspect/rows/preview.ts";
import { type Answer, type DiffAddress, diffStep, type Question } from "../../shared/protocol/protocol.ts";
import { ROOT, selectorKey } from "../../shared/selectors/selector.ts";
import type { OpenTarget } from "../../target/open.ts";
import { Scope } from "../../target/scope.ts";
import { differsFrom, type Memento, mementoOf } from "./memento.ts";

export class Load {
  readonly scope: Scope;
  readonly fetcher: Fetcher;
  private readonly diffs = new Map<string, DiffTree>();
  /** Of the rows that were in sight before this load replaced the last. */
  private readonly mementos = new Map<string, Memento>();

  constructor(opened: OpenTarget) {
    this.scope = new Scope(opened);
    this.fetcher = opened.evaluator.host.fetcher;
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
    const { scope } = this;
    switch (question.kind) {
      case "open":
      case "reload":
        scope.valueAt(ROOT);
        return { start: scope.opened.start };
      case "preview":
        return previewAt(scope, question.selector);
      case "changed":
        return differsFrom(this.mementos.get(selectorKey(question.selector)) ?? [], scope, question.selector);
      case "children":
        return childrenAt(scope, question.selector);
      case "card":
        return describeAt(scope, question.selector, question.stage, question.full);
      case "nearest":
        return scope.nearest(question.selector);
      case "counterpart":
        return counterpart(scope, question.selector);
      case "arguments":
        return argumentsAt(scope, question.selector);
      case "write":
        return writeSelector(scope, question.selector, question.form);
      case "export":
        return exportAt(scope, question.selector, question.format);
      case "resolve": {
        const { text, bindings, applying } = question;
        return applying ? resolveArgument(scope, applying, text, bindings) : resolveInput(scope, text, bindings);
      }
      case "complete":
        return complete(scope, question.text, question.caret, question.bindings, question.applying);
      case "diff":
        this.diffTree(question).work(this.diffNode(question));
        return this.diffSoFar(question) as Answer<"diff">;
      case "diffCard":
        return this.diffTree(question).card(this.diffNode(question));
    }
  }

  /** Evaluates nothing. Undefined while the node has not been reached. */
  diffSoFar(address: DiffAddress): Answer<"diff"> | undefined {
    const tree = this.diffTree(address);
    const id = address.trail.reduce((parent: number | undefined, step) => diffChild(tree, parent, step), 0);
    return id === undefined ? undefined : { ...tree.listing(id), row: tree.row(id) };
  }

  private diffTree({ left, right }: DiffAddress): DiffTree {
    const key = JSON.stringify([selectorKey(left), selectorKey(right)]);
    const tree = this.diffs.get(key) ?? new DiffTree(this.scope, left, right);
    this.diffs.set(key, tree);
    return tree;
  }

  /** After a reload or a restart, the levels above the node have to be compared again first. */
  private diffNode(address: DiffAddress): number {
    const tree = this.diffTree(address);
    return address.trail.reduce((parent, step) => {
      if (diffChild(tree, parent, step) === undefined) tree.work(parent);
      const id = diffChild(tree, parent, step);
      if (id === undefined) throw new NixError("this difference is gone");
      return id;
    }, 0);
  }
}

function diffChild(tree: DiffTree, parent: number | undefined, step: string): number | undefined {
  return parent === undefined ? undefined : tree.listing(parent).rows.find((row) => diffStep(row) === step)?.id;
}
