// The log as a tree: breakpoints, what a module system has collected, and the warnings and traces so far.
import { once } from "../../../evaluator/base/once.ts";
import { peek } from "../../../evaluator/values/thunk.ts";
import { noteBlock, titleBlock } from "../../shared/protocol/card.ts";
import type { FramesSubject } from "../../shared/protocol/stacks.ts";
import type { Trail, TreeListing } from "../../shared/protocol/tree.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { readable } from "../../shared/text/escape.ts";
import { type Span, span } from "../../shared/text/styled.ts";
import type { Scope } from "../../target/scope.ts";
import { type Breakpoint, MAX_HITS } from "../../target/witness/breakpoints.ts";
import type { Cause } from "../../target/witness/cause.ts";
import type { Said } from "../../target/witness/witness.ts";
import { previewOf } from "../rows/preview.ts";
import { placeName } from "../source/source.ts";
import type { Tree } from "../trees/tree.ts";
import { errorSummary, oneLine, plainText } from "../values/messages.ts";
import { failureBlocks } from "./blocks.ts";
import { type Branch, branchAt, cardOf, listingOf } from "./branches.ts";
import { type Collected, collectedIn, systemAround } from "./collected.ts";
import { examine } from "./failure.ts";
import { placeCard, variableBranches } from "./frame-rows.ts";
import { causeBranches, causeCard, saidCard, stackBranches, textOfSaid } from "./stack-tree.ts";
import { frameName, idOfHit, idOfSaid, witnessIn } from "./stacks.ts";
import { usedIn } from "./variables.ts";
import { wayAlong } from "./way.ts";

const SIGNS = {
  warning: span("!", "warning"),
  trace: span("·", "dim"),
  failure: span("✗", "error"),
  stop: span("◆", "accent"),
};
const VARIABLES_IN_SUMMARY = 4;

const NEVER_RAN: Readonly<Record<Breakpoint["state"], string>> = {
  "not loaded": "never ran: no such file has been loaded",
  "no code": "never ran: no expression starts on this line",
  ready: "never ran, so far",
};

/** My line, or else the name of the library that it came from. */
function labelOf(scope: Scope, cause: Cause | undefined, otherwise: string): Span {
  if (cause?.mine[0]) return span(placeName(scope, cause.mine[0]), "strong");
  return span(cause?.theirs ? placeName(scope, cause.theirs).replace(/\/.*\//, "/…/") : otherwise, "dim");
}

function saidBranch(scope: Scope, said: Said): Branch {
  const why: FramesSubject = { kind: "warning", id: idOfSaid(said) };
  const hasStack = said.caller !== null || said.stack.length > 0 || (said.cause?.mine.length ?? 0) > 0;
  const traced = said.caller === null ? undefined : { mine: [], theirs: said.caller };
  const times = said.count > 1 ? [span(`${said.count}× `, "dim")] : [];
  return {
    row: {
      id: why.id,
      label: labelOf(scope, said.cause ?? traced, said.kind),
      summary: [...times, span(oneLine(textOfSaid(said)), said.kind === "warning" ? "warning" : "plain")],
      sign: SIGNS[said.kind],
      expandable: hasStack,
      why: hasStack ? why : undefined,
    },
    card: () => saidCard(scope, said),
    children: () => stackBranches(scope, why),
  };
}

function collectedBranch(scope: Scope, item: Collected, index: number): Branch {
  const { option, selector } = item;
  const id = `${option} ${index}`;
  if ("error" in item) {
    const { error } = item;
    const summary = [span(`error: ${errorSummary(error)}`, "error")];
    return {
      row: {
        id,
        label: span(`config.${option}`),
        summary,
        sign: SIGNS.failure,
        expandable: false,
        selector,
        why: { kind: "stack", selector },
      },
      card: () => ({ blocks: failureBlocks(scope, error, examine(scope.evaluator, error)) }),
    };
  }
  const text = plainText(witnessIn(scope).authors.withWorkTreePaths(item.message));
  const isWarning = option === "warnings";
  const children = causeBranches(scope, item.cause);
  return {
    row: {
      id,
      label: labelOf(scope, item.cause, `config.${option}`),
      summary: [span(oneLine(text), isWarning ? "warning" : "error")],
      sign: isWarning ? SIGNS.warning : SIGNS.failure,
      expandable: children.length > 0,
      selector,
    },
    card: () =>
      causeCard(scope, titleBlock(isWarning ? "warning" : "failed assertion", `config.${option}`), text, item.cause),
    children: () => children,
  };
}

/** It is its innermost frame, with the rest of the stack folded below the variables. */
function hitBranch(scope: Scope, breakpoint: Breakpoint, index: number): Branch {
  const why: FramesSubject = { kind: "warning", id: idOfHit(breakpoint, index) };
  const [step, ...callers] = wayAlong(witnessIn(scope), breakpoint.hits[index]).steps;
  const { at, frame } = step?.kind === "frame" ? step : { at: undefined, frame: undefined };
  const name = frame && frameName(why, 0);
  const known = (frame ? usedIn(frame) : []).flatMap(([variable, lazy]) => {
    const value = peek(lazy);
    const { kind, text } = value === undefined ? { kind: "function", text: "" } : previewOf(scope.evaluator, value);
    return kind === "function" ? [] : [span(`${readable(variable)} = `, "dim"), span(`${text}  `)];
  });
  const outer: Branch = {
    row: { id: "called from", label: span("called from", "dim"), summary: [], expandable: true },
    children: () => stackBranches(scope, why).slice(1),
  };
  const title = titleBlock("breakpoint", `hit ${index + 1}`);
  return {
    row: {
      id: `${index}`,
      label: span(`hit ${index + 1}`),
      summary: known.slice(0, 2 * VARIABLES_IN_SUMMARY),
      expandable: true,
      frame: name,
      why,
    },
    card: () => (at ? placeCard(scope, at, title) : { blocks: [title] }),
    children: () => [...(frame && name ? variableBranches(frame, name) : []), ...(callers.length > 0 ? [outer] : [])],
  };
}

function breakpointBranch(scope: Scope, breakpoint: Breakpoint): Branch {
  const { name, state, count, hits } = breakpoint;
  const kept = count > MAX_HITS ? `, the first ${MAX_HITS} kept` : "";
  const outcome = count === 0 ? NEVER_RAN[state] : counted(count, "hit") + kept;
  const children = once(() => hits.map((_, index) => hitBranch(scope, breakpoint, index)));
  const note = noteBlock(`Only what is evaluated can hit it. Up to ${MAX_HITS} hits are kept, with their variables.`);
  return {
    row: {
      id: name,
      label: span(name, "strong"),
      summary: [span(outcome, "dim")],
      sign: SIGNS.stop,
      expandable: count > 0,
      startsOpen: count > 0,
    },
    card(full) {
      const { blocks = [], definition } = children()[0]?.card?.(full) ?? {};
      return { blocks: [titleBlock("breakpoint", outcome), note, ...blocks.slice(1)], definition };
    },
    children,
  };
}

/** It is never kept from one question to the next, since evaluation adds to it. Only `collected` is. */
export function logTree(scope: Scope, selector: Selector): Tree {
  const witness = witnessIn(scope);
  let collected: Collected[] | undefined;
  const collect = (): void => {
    const system = collected === undefined ? systemAround(scope, selector) : undefined;
    collected ??= system === undefined ? [] : collectedIn(scope, system);
  };
  const root = (): Branch => {
    const said = [...witness.said.values()];
    const texts = new Set(said.map((each) => oneLine(textOfSaid(each))));
    const isSaid = (item: Collected): boolean =>
      "message" in item && texts.has(oneLine(plainText(witness.authors.withWorkTreePaths(item.message))));
    const branches = [
      ...witness.breakpoints.map((breakpoint) => breakpointBranch(scope, breakpoint)),
      ...(collected ?? []).flatMap((item, index) => (isSaid(item) ? [] : collectedBranch(scope, item, index))),
      ...["warning", "trace"].flatMap((kind) =>
        said.flatMap((each) => (each.kind === kind ? saidBranch(scope, each) : [])),
      ),
    ];
    const summary = branches.length === 0 && collected ? [span("no warnings or traces so far", "dim")] : [];
    return { row: { id: "", label: span("log"), summary, expandable: true }, children: () => branches };
  };
  const list = (trail: Trail): TreeListing => listingOf(branchAt(root(), trail));
  return {
    list(trail) {
      if (trail.length === 0 || /^(assertions|warnings) /.test(trail[0])) collect();
      return list(trail);
    },
    soFar: (trail) => (trail.length === 0 ? list(trail) : undefined),
    card: (trail, full) => cardOf(branchAt(root(), trail), full),
  };
}
