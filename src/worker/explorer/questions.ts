// Answers the UI's questions about one evaluation.
import { describeAt } from "../../inspect/cards/describe.ts";
import { argumentsAt } from "../../inspect/completion/arguments.ts";
import { complete } from "../../inspect/completion/complete.ts";
import { resolveArgument, resolveInput } from "../../inspect/completion/resolve.ts";
import { exportAt } from "../../inspect/export/export.ts";
import { writeSelector } from "../../inspect/export/selector.ts";
import { frameVariables } from "../../inspect/failures/stacks.ts";
import { overviewOf } from "../../inspect/flakes/outputs.ts";
import { counterpart } from "../../inspect/modules/locate.ts";
import { marksAt } from "../../inspect/rows/marks.ts";
import { childrenAt, itemNamesAt, previewAt } from "../../inspect/rows/preview.ts";
import { isUnfoldable } from "../../inspect/rows/unfoldable.ts";
import type { Answer, Question } from "../../shared/protocol/protocol.ts";
import { ROOT } from "../../shared/selectors/selector.ts";
import type { OpenTarget } from "../../target/open.ts";
import { Scope } from "../../target/scope.ts";
import { type OpenOther, Trees } from "./trees.ts";

const MAX_HITS = 200;

export class Questions {
  readonly scope: Scope;
  private readonly trees: Trees;

  constructor(opened: OpenTarget, openOther: OpenOther) {
    this.scope = new Scope(opened, frameVariables);
    this.trees = new Trees(this.scope, openOther);
  }

  /** What a reload changed takes two evaluations to tell, and is not asked here. */
  answer(question: Exclude<Question, { kind: "changed" }>): Answer {
    const { scope, trees } = this;
    switch (question.kind) {
      case "open":
      case "reload":
        scope.valueAt(ROOT);
        return { start: scope.opened.start, ...overviewOf(scope) };
      case "preview":
        return previewAt(scope, question.selector);
      case "children":
        return childrenAt(scope, question.selector, question.onlyMine);
      case "unfoldable":
        return isUnfoldable(scope, question.selector, question.onlyMine);
      case "marks":
        return marksAt(scope, question.selector);
      case "itemNames":
        return itemNamesAt(scope, question.selector);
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
        const { text, bindings, applying, context } = question;
        return applying
          ? resolveArgument(scope, applying, text, bindings, context)
          : resolveInput(scope, text, bindings, context);
      }
      case "complete":
        return complete(scope, question.text, question.caret, question.bindings, question.applying, question.context);
      case "tree":
        return trees.of(question.subject).list(question.trail);
      case "treeCard":
        return trees.of(question.subject).card(question.trail, question.full);
      case "treeFind":
        return trees.of(question.subject).find?.(question.query, MAX_HITS) ?? [];
    }
  }

  /** What an interrupted question has found. It evaluates nothing. */
  soFar(question: Question): Answer | undefined {
    return question.kind === "tree" ? this.trees.known(question.subject)?.soFar?.(question.trail) : undefined;
  }
}
