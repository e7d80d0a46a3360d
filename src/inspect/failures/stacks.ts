// From the name of a stack to its frames. Like a selector, a name holds all that is needed to find them again.
import { createHash } from "node:crypto";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { FramesSubject } from "../../shared/protocol/stacks.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { withoutRepeats } from "../../target/quiet.ts";
import type { Scope } from "../../target/scope.ts";
import type { Breakpoint } from "../../target/witness/breakpoints.ts";
import { type Said, type Witness, witnessOf } from "../../target/witness/witness.ts";
import { looksLikeDerivation } from "../values/read.ts";
import { examine, type Failure } from "./failure.ts";
import { variablesOf } from "./variables.ts";
import { type Way, wayAlong } from "./way.ts";

export type Stack = { readonly way: Way } & (
  | { readonly kind: "failure"; readonly error: NixError; readonly failure: Failure }
  | { readonly kind: "said"; readonly said: Said }
  | { readonly kind: "hit"; readonly name: string }
);

/** A value fails anew each time that it is asked for, so the stack that the rows were made from is kept. */
const stacks = new WeakMap<Scope, Map<string, Stack>>();
const variables = new WeakMap<object, Attrs>();

export const witnessIn = (scope: Scope): Witness => witnessOf(scope.evaluator) as Witness;

export const idOfSaid = ({ key }: Said): string => createHash("sha1").update(key).digest("hex").slice(0, 12);

export const idOfHit = ({ name }: Breakpoint, index: number): string => `${name} #${index + 1}`;

/** A derivation fails only when its path is asked for. */
function failureAt(scope: Scope, selector: Selector): NixError | undefined {
  const ev = scope.evaluator;
  const result = attempt(() => {
    const value = scope.valueAt(selector);
    if (value instanceof Attrs && looksLikeDerivation(ev, value)) force(value.lookUp(ev.symbols, "drvPath") ?? null);
  });
  return result instanceof NixError ? result : undefined;
}

function findStack(scope: Scope, subject: FramesSubject): Stack {
  const witness = witnessIn(scope);
  if (subject.kind === "stack") {
    const { selector } = subject;
    const error = withoutRepeats(scope.evaluator, () => failureAt(scope, selector));
    if (error === undefined) throw new NixError("this value does not fail, so it has no stack");
    const failure = examine(scope.evaluator, error, { scope, selector }) as Failure;
    return { kind: "failure", way: failure.way, error, failure };
  }
  const said = [...witness.said.values()].find((each) => idOfSaid(each) === subject.id);
  if (said !== undefined) return { kind: "said", way: wayAlong(witness, said), said };
  for (const breakpoint of witness.breakpoints) {
    const hit = breakpoint.hits.find((_, index) => idOfHit(breakpoint, index) === subject.id);
    if (hit !== undefined) return { kind: "hit", way: wayAlong(witness, hit), name: subject.id };
  }
  throw new NixError("this has not happened again since the last reload");
}

export function stackOf(scope: Scope, subject: FramesSubject): Stack {
  const known = stacks.get(scope) ?? new Map<string, Stack>();
  const key = JSON.stringify(subject);
  const stack = known.get(key) ?? findStack(scope, subject);
  stacks.set(scope, known.set(key, stack));
  return stack;
}

export const frameName = (subject: FramesSubject, index: number): string => JSON.stringify([subject, index]);

/** The variables of the frame that `frameName` named. */
export function frameVariables(scope: Scope, name: string): Attrs {
  const [subject, index] = JSON.parse(name) as [FramesSubject, number];
  const step = stackOf(scope, subject).way.steps[index];
  if (step?.kind !== "frame" || step.frame === undefined) throw new NixError("this frame is gone");
  const attrs = variables.get(step) ?? variablesOf(step.frame);
  variables.set(step, attrs);
  return attrs;
}
