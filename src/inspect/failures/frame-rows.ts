// A stack as rows, innermost first. My frames stand alone, and each run of other people's is one folded row.
import { once } from "../../../evaluator/base/once.ts";
import type { Location } from "../../../evaluator/base/sources.ts";
import type { Activation } from "../../../evaluator/eval/unwinding.ts";
import { type Block, type Card, noteBlock, titleBlock } from "../../shared/protocol/card.ts";
import type { FramesSubject } from "../../shared/protocol/stacks.ts";
import { counted } from "../../shared/text/count.ts";
import { readable } from "../../shared/text/escape.ts";
import { isIdentifier } from "../../shared/text/names.ts";
import { span } from "../../shared/text/styled.ts";
import type { Scope } from "../../target/scope.ts";
import { editable, excerpt, placeName } from "../source/source.ts";
import type { Branch } from "./branches.ts";
import { frameName } from "./stacks.ts";
import { variableNames } from "./variables.ts";
import { type FrameStep, isMine, type Step, type Way } from "./way.ts";
import { colouredSourceAt, sourceAt } from "./wording.ts";

/** Of a deep recursion, this many rows at each end are shown. */
const ROWS_AT_AN_END = 100;

export const MY_SIGN = span("●", "accent");

export const placeCard = (scope: Scope, at: Location, ...above: Block[]): Card => ({
  blocks: [...above, excerpt(scope, at, 4, 6)],
  definition: editable(scope, at),
});

/** A line that is on no stack, and so has no variables. `what` says why it is listed. */
export function placeBranches(scope: Scope, places: readonly Location[], what: string): Branch[] {
  const named = new Map(places.map((at) => [placeName(scope, at), at]));
  return [...named].map(([name, at]) => ({
    row: {
      id: `${what} ${name}`,
      label: span(name, "strong"),
      summary: colouredSourceAt(at),
      sign: span("=", "accent"),
      expandable: false,
    },
    card: () => placeCard(scope, at, titleBlock(what)),
  }));
}

export function variableBranches(frame: Activation, name: string): Branch[] {
  return variableNames(frame)
    .filter((variable) => isIdentifier(variable))
    .map((text) => ({
      row: {
        id: text,
        label: span(text),
        summary: [],
        expandable: false,
        isValue: true,
        selector: { origin: { text, bindings: [], frame: name }, steps: [] },
      },
    }));
}

function frameBranch(scope: Scope, subject: FramesSubject, step: FrameStep, index: number, facts: string[]): Branch {
  const { at, frame, author, isAsking } = step;
  const name = frame?.env ? frameName(subject, index) : undefined;
  const isOwn = author === "me";
  const children = once(() => (frame && name ? variableBranches(frame, name) : []));
  return {
    row: {
      id: `frame ${index}`,
      label: span(placeName(scope, at), isOwn ? "strong" : "dim"),
      summary: isOwn ? colouredSourceAt(at) : [span(sourceAt(at), "dim")],
      sign: isOwn ? MY_SIGN : undefined,
      expandable: name !== undefined && (!isOwn || children().length > 0),
      frame: name,
    },
    card: () => placeCard(scope, at, titleBlock("frame", ...(isAsking ? ["gave a package on the way"] : []), ...facts)),
    children,
  };
}

function withEnds<T>(items: readonly T[], branchOf: (item: T) => Branch): Branch[] {
  if (items.length <= 2 * ROWS_AT_AN_END) return items.map(branchOf);
  const label = span(`${counted(items.length - 2 * ROWS_AT_AN_END, "more row")} left out`, "dim");
  const gap: Branch = { row: { id: "gap", label, summary: [], expandable: false } };
  return [...items.slice(0, ROWS_AT_AN_END).map(branchOf), gap, ...items.slice(-ROWS_AT_AN_END).map(branchOf)];
}

export function frameBranches(scope: Scope, subject: FramesSubject, { steps, cycle }: Way): Branch[] {
  const single = (index: number): Branch => {
    const step = steps[index];
    if (step.kind === "frame") return frameBranch(scope, subject, step, index, index < cycle ? ["on the cycle"] : []);
    const [label, name] = [step.kind === "note" ? "reads" : step.kind, readable(step.name)];
    return {
      row: { id: `passed ${index}`, label: span(label, "dim"), summary: [span(name, "name")], expandable: false },
      card: () => ({ blocks: [titleBlock(label), { kind: "text", spans: [span(name, "name")] }] }),
    };
  };
  const folded = (run: readonly number[]): Branch => {
    const inside: Step[] = run.map((index) => steps[index]);
    const frames = inside.filter((step) => step.kind === "frame");
    const names = [...new Set(inside.flatMap((step) => (step.kind === "frame" ? [] : readable(step.name))))];
    const telling = frames.find(({ author }) => author !== "plumbing") ?? frames[0];
    const label = counted(frames.length, "library frame");
    const summary = names.length > 0 ? names.slice(0, 8).join(" ← ") : placeName(scope, telling.at);
    const passed = names.length > 0 ? [noteBlock(names.slice(0, ROWS_AT_AN_END).join("\n"))] : [];
    return {
      row: { id: `library ${run[0]}`, label: span(label, "dim"), summary: [span(summary, "dim")], expandable: true },
      card: () => placeCard(scope, telling.at, titleBlock(label), ...passed),
      children: once(() => withEnds(run, single)),
    };
  };
  const runs: number[][] = [];
  steps.forEach((step, index) => {
    const startsRun = index === 0 || index === cycle || isMine(step) || isMine(steps[index - 1]);
    if (startsRun) runs.push([index]);
    else runs[runs.length - 1].push(index);
  });
  const hasFrame = (run: readonly number[]): boolean => run.some((index) => steps[index].kind === "frame");
  const groups = runs.flatMap((run) => (hasFrame(run) ? [run] : run.map((index) => [index])));
  return withEnds(groups, (run) => {
    const branch = isMine(steps[run[0]]) || !hasFrame(run) ? single(run[0]) : folded(run);
    const role = isMine(steps[run[0]]) ? "accent" : "dim";
    return run[0] < cycle ? { ...branch, row: { ...branch.row, sign: span("↻", role) } } : branch;
  });
}
