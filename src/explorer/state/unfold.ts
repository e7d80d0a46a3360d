// A tree that is no value says which of its rows start open. Only rows in sight are listed further, so this stays lazy.
import type { Answer, Outcome, Question } from "../../shared/protocol/protocol.ts";
import { answerTo } from "./known.ts";
import { nodeKey } from "./row.ts";
import type { State } from "./state.ts";

const startingOpen = (listing: Answer<"tree"> | undefined): string[] =>
  (listing?.rows ?? []).filter(({ startsOpen }) => startsOpen).map(({ id }) => id);

/** Call before the outcome is learned. A row opens once, so what the user has folded stays folded. */
export function unfoldAsAsked(state: State, question: Question, outcome: Outcome): State {
  if (question.kind !== "tree" || !("answer" in outcome)) return state;
  const seen = new Set(startingOpen(answerTo(state, question)));
  const keys = startingOpen(outcome.answer as Answer<"tree">)
    .filter((id) => !seen.has(id))
    .map((id) => nodeKey({ subject: question.subject, trail: [...question.trail, id] }));
  return keys.length === 0 ? state : { ...state, open: new Set([...state.open, ...keys]) };
}
