// The stack of a failure, a warning or a breakpoint's hit, as a tree.
import { once } from "../../../evaluator/base/once.ts";
import { type Block, type Card, noteBlock, titleBlock } from "../../shared/protocol/card.ts";
import type { FramesSubject } from "../../shared/protocol/stacks.ts";
import { counted } from "../../shared/text/count.ts";
import { span } from "../../shared/text/styled.ts";
import type { Scope } from "../../target/scope.ts";
import { type Cause, describeCause } from "../../target/witness/cause.ts";
import type { Said } from "../../target/witness/witness.ts";
import { editable } from "../source/source.ts";
import type { Tree } from "../trees/tree.ts";
import { errorSummary, oneLine, plainText } from "../values/messages.ts";
import { failureBlocks } from "./blocks.ts";
import { type Branch, branchAt, cardOf, listingOf } from "./branches.ts";
import { frameBranches, placeBranches, placeCard } from "./frame-rows.ts";
import { type Stack, stackOf, witnessIn } from "./stacks.ts";
import { isMine } from "./way.ts";

const MAX_TEXT = 20_000;

export const textOfSaid = ({ text }: Said): string =>
  plainText(text.slice(0, MAX_TEXT)).replace(/^(trace: )?((evaluation )?warning: )?/, "");

/** The message, who caused it, and that line. */
export function causeCard(scope: Scope, title: Block, text: string, cause: Cause | undefined): Card {
  const blocks: Block[] = [title, { kind: "text", spans: [span(text.trim())] }];
  if (cause === undefined) return { blocks };
  blocks.push(noteBlock(describeCause(witnessIn(scope).authors, cause)));
  const at = cause.mine[0] ?? cause.related?.[0] ?? cause.theirs;
  return at === undefined ? { blocks } : placeCard(scope, at, ...blocks);
}

export function saidCard(scope: Scope, said: Said): Card {
  const title = titleBlock(said.kind, ...(said.count > 1 ? [counted(said.count, "time")] : []));
  const card = causeCard(scope, title, plainText(said.text.slice(0, MAX_TEXT)), said.cause);
  return said.cause === undefined && said.caller !== null ? placeCard(scope, said.caller, ...card.blocks) : card;
}

export const causeBranches = (scope: Scope, { mine, related = [] }: Cause): Branch[] => [
  ...placeBranches(scope, mine, "definition"),
  ...placeBranches(scope, related, "setting that bears on it"),
];

/** The definitions that it is about, and then its frames. */
export function stackBranches(scope: Scope, subject: FramesSubject): Branch[] {
  const stack = stackOf(scope, subject);
  const framed = stack.way.steps.filter(isMine).map(({ at }) => at);
  const { mine, related = [] } = causeOfStack(stack);
  const unframed = mine.filter(({ file, line }) => !framed.some((at) => at.file === file && at.line === line));
  return [...causeBranches(scope, { mine: unframed, related }), ...frameBranches(scope, subject, stack.way)];
}

function causeOfStack(stack: Stack): Cause {
  if (stack.kind !== "failure") return (stack.kind === "said" && stack.said.cause) || { mine: [] };
  const { asking, defined, related } = stack.failure.leads;
  return { mine: [...asking, ...defined].map(({ at }) => at), related: related.map(({ at }) => at) };
}

function headOf(scope: Scope, stack: Stack): Branch {
  const at = stack.way.steps.find(isMine)?.at ?? causeOfStack(stack).mine[0];
  const row = { id: "", expandable: true };
  if (stack.kind === "said") {
    const { said } = stack;
    return {
      row: { ...row, label: span(said.kind, "warning"), summary: [span(oneLine(textOfSaid(said)))] },
      card: () => saidCard(scope, said),
    };
  }
  if (stack.kind === "hit") {
    const title = titleBlock("breakpoint", stack.name);
    return {
      row: { ...row, label: span(stack.name), summary: [] },
      card: () => (at ? placeCard(scope, at, title) : { blocks: [title] }),
    };
  }
  return {
    row: { ...row, label: span("stack"), summary: [span(errorSummary(stack.error), "error")] },
    card: () => ({ blocks: failureBlocks(scope, stack.error, stack.failure), definition: at && editable(scope, at) }),
  };
}

export function stackTree(scope: Scope, subject: FramesSubject): Tree {
  const whole = once(() => {
    const stack = stackOf(scope, subject);
    const branches = stackBranches(scope, subject);
    const ids = new Set(stack.way.steps.flatMap((step, index) => (isMine(step) ? `frame ${index}` : [])));
    const innermost = branches.find(({ row }) => ids.has(row.id));
    const opened = branches.map((each) =>
      each === innermost ? { ...each, row: { ...each.row, startsOpen: each.row.expandable } } : each,
    );
    // A definition that the message is about says more than the frame that asked for the whole system.
    const first = branches[0]?.row.id.startsWith("definition") ? branches[0] : (innermost ?? branches[0]);
    const frames = stack.way.steps.filter(({ kind }) => kind === "frame").length;
    const root: Branch = { ...headOf(scope, stack), children: () => opened };
    return { root, focus: first && [first.row.id], count: `${counted(frames, "frame")}, ${ids.size} yours` };
  });
  return {
    list(trail) {
      const { root, focus, count } = whole();
      return { ...listingOf(branchAt(root, trail)), ...(trail.length === 0 && { focus, count }) };
    },
    card: (trail, full) => cardOf(branchAt(whole().root, trail), full),
  };
}
