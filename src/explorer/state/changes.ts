// Which rows a reload changed, found as the new answers replace the old.

import type { Answer, Outcome, Question } from "../../shared/protocol/protocol.ts";
import { childPosition, childStep } from "../../shared/protocol/row.ts";
import { childSelector, parentSelector, type Selector, selectorKey } from "../../shared/selectors/selector.ts";
import { answerTo } from "./known.ts";
import type { State } from "./state.ts";

/** Looking for new names costs a search for each. */
const MAX_COMPARED_NAMES = 50_000;

function changedPlaces(state: State, question: Question, answer: Answer): Selector[] {
  if (question.kind === "changed") return answer ? [question.selector] : [];
  if (question.kind === "preview") {
    const before = answerTo(state, question);
    return before && before.fingerprint !== (answer as Answer<"preview">).fingerprint ? [question.selector] : [];
  }
  if (question.kind !== "children") return [];
  const before = answerTo(state, question);
  const after = answer as Answer<"children">;
  if (!before || after.count > MAX_COMPARED_NAMES) return [];
  return Array.from({ length: after.count }, (_, index) => childStep(after, index))
    .filter((step) => childPosition(before, step) < 0)
    .map((step) => childSelector(question.selector, step));
}

/** Call before the outcome is learned. A value that holds a changed one has changed too. */
export function noteChanges(state: State, question: Question, outcome: Outcome): State {
  const places = outcome.status === "done" && state.load > 0 ? changedPlaces(state, question, outcome.answer) : [];
  if (places.length === 0) return state;
  const changed = new Set(state.changed);
  for (const place of places) {
    for (let at: Selector | undefined = place; at; at = parentSelector(at)) changed.add(selectorKey(at));
  }
  return { ...state, changed };
}
