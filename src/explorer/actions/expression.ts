// The prompts that take Nix: `:` for a path or an expression, `a` for a function's argument.

import type { PromptContext } from "../../shared/protocol/prompt.ts";
import { lineOf, replaceRange } from "../prompt/line.ts";
import { previewQuestion } from "../state/known.ts";
import { frameOf } from "../state/row.ts";
import { type Action, type ExpressionMode, type Failure, type State, say, TREE } from "../state/state.ts";
import { attempt, need } from "../state/wait.ts";
import { reveal } from "./goto.ts";
import { beforeJump } from "./move.ts";
import { stepInto } from "./open.ts";
import { remember } from "./prompt.ts";

export const startExpression: Action = (state) => ({ ...state, mode: { kind: "expression", line: lineOf("") } });

export function startApplying(state: State): State {
  const { cursor } = state.view;
  const { callable, kind } = need(state, previewQuestion(cursor));
  if (!callable) return say(state, kind === "error" ? "this value fails" : "this is not a function", "warning");
  return { ...state, mode: { kind: "expression", line: lineOf(""), applying: cursor.selector } };
}

const withMistake = (state: State, mistake: ExpressionMode["mistake"]): State =>
  state.mode.kind === "expression" ? { ...state, mode: { ...state.mode, mistake, menu: undefined } } : state;

const onFailure = (state: State, { message }: Failure): State => withMistake(state, { message });

const surroundings = ({ view: { top, cursor } }: State): PromptContext => ({
  top: top.selector,
  cursor: cursor.selector,
  frame: frameOf(cursor),
});

function follow(state: State, { line, applying }: ExpressionMode): State {
  const resolved = need(state, {
    kind: "resolve",
    text: line.text,
    bindings: state.bindings,
    applying,
    context: surroundings(state),
  });
  if (resolved.kind === "mistake") return withMistake(state, resolved);
  if (resolved.kind === "binding") {
    const bindings = [...state.bindings, resolved.binding];
    return say(
      { ...state, mode: TREE, bindings },
      `bound ${resolved.binding.name}; :${resolved.binding.name} opens it`,
      "good",
    );
  }
  const revealed = reveal(beforeJump(state), resolved.selector);
  return resolved.kind === "path" ? revealed : stepInto(revealed, revealed.view.cursor);
}

export function acceptExpression(state: State): State {
  const { mode } = state;
  if (mode.kind !== "expression" || mode.line.text.trim() === "") return { ...state, mode: TREE };
  return attempt(remember(state, mode), (current) => follow(current, mode), { onFailure });
}

function complete(state: State, mode: ExpressionMode): State {
  const { line, applying } = mode;
  const found = need(state, {
    kind: "complete",
    text: line.text,
    caret: line.caret,
    bindings: state.bindings,
    applying,
    context: surroundings(state),
  });
  if (found.total === 0) return withMistake(state, { message: found.failure ?? "no completions" });
  const completed = replaceRange(line, found.start, found.end, found.common);
  const menu = found.total > 1 ? { ...found, end: completed.caret } : undefined;
  return { ...state, mode: { kind: "expression", applying, line: completed, menu } };
}

/** The first Tab completes as far as it is certain and lists the candidates; further ones go through them. */
export const cycleCompletion =
  (by: 1 | -1): Action =>
  (state) => {
    const { mode } = state;
    if (mode.kind !== "expression") return state;
    const { menu } = mode;
    if (!menu) return attempt(state, (current) => complete(current, mode), { onFailure });
    const count = menu.candidates.length;
    const chosen = ((menu.chosen ?? (by > 0 ? -1 : 0)) + by + count) % count;
    const line = replaceRange(mode.line, menu.start, menu.end, menu.candidates[chosen]);
    return { ...state, mode: { ...mode, line, menu: { ...menu, end: line.caret, chosen } } };
  };
