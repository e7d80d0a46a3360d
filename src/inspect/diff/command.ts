import { force } from "../../../evaluator/values/thunk.ts";
import { writeError } from "../../runtime/output.ts";
import { type CommandRequest, TROUBLE } from "../../shared/protocol/command.ts";
import { expressionOf } from "../../shared/selectors/expression.ts";
import type { Selector, Step } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { bindingsInScope, resolvePath } from "../completion/resolve.ts";
import { entryText, painter } from "./entry-text.ts";
import { both, type Sides } from "./pair.ts";
import { type Entry, Report } from "./report.ts";
import { rootPair, withConfigAsSteps } from "./root.ts";

export interface DiffRequest extends CommandRequest {
  readonly sides: Sides<string>;
  /** Followed below each side. */
  readonly attr: readonly Step[];
  readonly json: boolean;
  readonly colour: boolean;
}

/** A side that fails is trouble, unlike a failure inside it: most often it is a typing mistake. */
export function sideSelector(scope: Scope, text: string, attr: readonly Step[]): Selector {
  const resolved = text.trim() === "" ? undefined : resolvePath(scope, text, []);
  const isUsable = resolved?.kind === "path" || resolved?.kind === "expression";
  const side = isUsable ? resolved.selector : { origin: expressionOf(text, bindingsInScope(scope, [])), steps: [] };
  const selector = withConfigAsSteps({ ...side, steps: [...side.steps, ...attr] });
  scope.valueAt(selector);
  return selector;
}

export type Result = "same" | "different" | "unknown";

export function resultOf(changes: readonly Entry[]): Result {
  if (changes.length === 0) return "same";
  return changes.every(({ change }) => change === "unknown") ? "unknown" : "different";
}

export function exitStatus(result: Result): number {
  if (result === "unknown") writeError("error: no difference was found, but some parts could not be compared\n");
  return { same: 0, different: 1, unknown: TROUBLE }[result];
}

/** Prints each change as soon as it is found, and returns the exit status. */
export function printDiff(
  scope: Scope,
  { sides, attr, json, colour }: DiffRequest,
  print: (text: string) => void,
): number {
  force(scope.opened.root);
  const pair = rootPair(
    scope,
    both(sides, (text) => sideSelector(scope, text, attr)),
  );
  const changes: Entry[] = [];
  for (const entry of new Report(scope.evaluator, pair).entries()) {
    changes.push(entry);
    if (!json) print(entryText(entry, painter(colour)));
  }
  const result = resultOf(changes);
  print(json ? `${JSON.stringify({ result, changes })}\n` : "");
  return exitStatus(result);
}
