import { force } from "../../../evaluator/values/thunk.ts";
import { writeError } from "../../runtime/output.ts";
import { type CommandRequest, TROUBLE } from "../../shared/protocol/command.ts";
import { expressionOf } from "../../shared/selectors/expression.ts";
import type { Selector, Step } from "../../shared/selectors/selector.ts";
import { escapeText } from "../../shared/text/escape.ts";
import type { Scope } from "../../target/scope.ts";
import { bindingsInScope, resolvePath } from "../completion/resolve.ts";
import { both, type Sides } from "./pair.ts";
import { type Entry, Report } from "./report.ts";
import { rootPair, withConfigAsSteps } from "./root.ts";
import { LINE_SIGNS } from "./text.ts";

export interface DiffRequest extends CommandRequest {
  readonly sides: Sides<string>;
  /** Followed below each side. */
  readonly attr: readonly Step[];
  readonly json: boolean;
  readonly colour: boolean;
}

const SIGNS = { added: "+", removed: "-", changed: "~", unknown: "?" } as const;
const COLOURS = { added: 32, removed: 31, changed: 33, unknown: 35, fold: 2, same: 0 } as const;

type Paint = (text: string, change: keyof typeof COLOURS) => string;

const inColour: Paint = (text, change) => `\x1b[${COLOURS[change]}m${text}\x1b[0m`;

function entryText(
  { path, change, summary, lines = [], sameAs, changes = [] }: Entry,
  paint: Paint,
  indent = "",
): string {
  const said = escapeText(sameAs === undefined ? summary : `as at ${sameAs || "the top"}`);
  const head = paint(`${SIGNS[change]} ${escapeText(path)}`, change) + (path && said ? ": " : "") + said;
  const body = lines.map((line) => {
    const text = escapeText(line.text.replaceAll("\t", "    "));
    return `${indent}    ${paint(`${LINE_SIGNS[line.change]} ${text}`, line.change)}\n`;
  });
  return [`${indent}${head}\n`, ...body, ...changes.map((entry) => entryText(entry, paint, `${indent}  `))].join("");
}

/** A side that fails is trouble, unlike a failure inside it: most often it is a typing mistake. */
function sideSelector(scope: Scope, text: string, attr: readonly Step[]): Selector {
  const resolved = text.trim() === "" ? undefined : resolvePath(scope, text, []);
  const isUsable = resolved?.kind === "path" || resolved?.kind === "expression";
  const side = isUsable ? resolved.selector : { origin: expressionOf(text, bindingsInScope(scope, [])), steps: [] };
  const selector = withConfigAsSteps({ ...side, steps: [...side.steps, ...attr] });
  scope.valueAt(selector);
  return selector;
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
    if (!json) print(entryText(entry, colour ? inColour : (text) => text));
  }
  const result =
    changes.length === 0 ? "same" : changes.every(({ change }) => change === "unknown") ? "unknown" : "different";
  print(json ? `${JSON.stringify({ result, changes })}\n` : "");
  if (result === "unknown") writeError("error: no difference was found, but some parts could not be compared\n");
  return { same: 0, different: 1, unknown: TROUBLE }[result];
}
