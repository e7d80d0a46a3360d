// Reading and writing what the worker has answered.
import { type Answer, type Kind, type Outcome, type Question, questionKey } from "../../shared/protocol/protocol.ts";
import type { Row } from "./row.ts";
import type { Known, State } from "./state.ts";

export const outcomeOf = (state: State, question: Question): Outcome | undefined =>
  state.known.get(questionKey(question))?.outcome;

/** The latest answer, even one that is partial or from before a reload. */
export function answerTo<Q extends Question>(state: State, question: Q): Answer<Q["kind"]> | undefined {
  const outcome = outcomeOf(state, question);
  return outcome && "answer" in outcome ? (outcome.answer as Answer<Q["kind"]>) : undefined;
}

/** Whether there is nothing more to ask. */
export function isSettled(state: State, key: string): boolean {
  const known = state.known.get(key);
  return known !== undefined && !known.stale && known.outcome.status !== "partial" && known.outcome.status !== "stale";
}

export function learn(state: State, question: Question, outcome: Outcome): State {
  const key = questionKey(question);
  const known = new Map(state.known);
  known.delete(key);
  return { ...state, known: known.set(key, { question, outcome, stale: false, load: state.load }) };
}

export function markStale(state: State, isStale: (known: Known, key: string) => boolean): State {
  const known = new Map(state.known);
  for (const [key, entry] of known) if (isStale(entry, key)) known.set(key, { ...entry, stale: true });
  return { ...state, known };
}

export function forget(state: State, isForgotten: (known: Known, key: string) => boolean): State {
  return { ...state, known: new Map([...state.known].filter(([key, entry]) => !isForgotten(entry, key))) };
}

export const previewQuestion = ({ selector }: Pick<Row, "selector">): Question<"preview"> => ({
  kind: "preview",
  selector,
});

export function listingQuestion(state: State, row: Row): Question<"children" | "tree"> {
  const { node, selector } = row;
  if (node) return { kind: "tree", ...node };
  return isNarrowed(state, row) ? { kind: "children", selector, onlyMine: true } : { kind: "children", selector };
}

/** `M` narrows the target's own tree, and no expression's or frame's. */
export const isNarrowed = ({ onlyMine }: State, { key, selector }: Row): boolean =>
  onlyMine && !selector.origin && (key === "" || key.startsWith("."));

export const RELOADING = "reloading";

export const isReloading = ({ waiting, background }: State): boolean =>
  waiting?.activity === RELOADING || background.some(({ activity }) => activity === RELOADING);

/** Whether the answer that is drawn is from before a change. */
export function isOutdated(state: State, question: Question): boolean {
  const known = state.known.get(questionKey(question));
  if (known === undefined) return false;
  return known.outcome.status === "stale" || known.load < (isReloading(state) ? state.loadsStarted : state.load);
}

/** The kinds of answer that are drawn. The others serve one action and are then dropped. */
export const DRAWN: ReadonlySet<Kind> = new Set([
  "preview",
  "changed",
  "marks",
  "itemNames",
  "children",
  "card",
  "arguments",
  "tree",
  "treeCard",
  "treeFind",
]);
