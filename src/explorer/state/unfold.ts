// A difference is opened to see its causes, so where a level has few, they unfold by themselves. Only rows in sight
// are compared further, so this stays lazy.
import { type Answer, diffStep, type Outcome, type Question } from "../../shared/protocol/protocol.ts";
import { outcomeOf } from "./known.ts";
import { diffKey } from "./row.ts";
import type { State } from "./state.ts";

const FEW = 6;
const MAX_DEPTH = 8;

/** Call before the outcome is learned. What the user has folded stays folded after a reload. */
export function unfoldFewDifferences(state: State, question: Question, outcome: Outcome): State {
  if (question.kind !== "diff" || outcome.status !== "done" || outcomeOf(state, question)?.status === "done")
    return state;
  const { rows } = outcome.answer as Answer<"diff">;
  if (rows.length > FEW || question.trail.length >= MAX_DEPTH) return state;
  const keys = rows
    .filter(({ expandable }) => expandable)
    .map((row) => diffKey({ ...question, trail: [...question.trail, diffStep(row)] }));
  return { ...state, open: new Set([...state.open, ...keys]) };
}
