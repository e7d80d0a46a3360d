import { force } from "../../../evaluator/values/thunk.ts";
import type { CommandRequest } from "../../shared/protocol/command.ts";
import type { Step } from "../../shared/selectors/selector.ts";
import { printLines } from "../../shared/text/print.ts";
import { type Line, span } from "../../shared/text/styled.ts";
import type { Scope } from "../../target/scope.ts";
import { dependenciesNamed, namesLike } from "./names.ts";
import { type Needs, needsAt } from "./needs.ts";
import { Reasons } from "./reasons.ts";
import { matchJson, matchLines } from "./report.ts";
import { subjectAt } from "./subject.ts";
import { CAVEAT } from "./words.ts";

export interface WhyRequest extends CommandRequest {
  readonly name: string;
  readonly attr: readonly Step[];
  readonly json: boolean;
  readonly colour: boolean;
}

const NOT_FOUND = 1;

function absenceLines(needs: Needs, name: string): Line[] {
  const similar = namesLike(needs, name);
  return [
    [span(`${needs.graph.root.name} needs nothing called '${name}'.`)],
    ...(similar.length > 0 ? [[span(`Similar names: ${similar.join(", ")}`, "dim")]] : []),
  ];
}

/** Returns the exit status. */
export function printWhy(
  scope: Scope,
  { name, attr, json, colour }: WhyRequest,
  print: (text: string) => void,
): number {
  force(scope.opened.root);
  const needs = needsAt(scope, subjectAt(scope, { steps: [...scope.opened.start, ...attr] }));
  const matches = dependenciesNamed(needs, name);
  const reasons = new Reasons(needs);
  if (json) {
    const { root } = needs.graph;
    const found = matches.map((match) => matchJson(match, reasons.waysTo(match)));
    const answer = { target: { name: root.name, path: root.path || null }, note: CAVEAT, matches: found };
    print(`${JSON.stringify(answer, null, 2)}\n`);
  } else {
    for (const match of matches) print(printLines(matchLines(needs, match, reasons.waysTo(match)), colour));
    print(printLines(matches.length > 0 ? [[span(CAVEAT, "dim")]] : absenceLines(needs, name), colour));
  }
  return matches.length > 0 ? 0 : NOT_FOUND;
}
