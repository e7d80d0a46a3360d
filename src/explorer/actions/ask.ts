// The questions about the cursor's value whose answers are trees: why, dependencies, the log, the profile, what changes.
import type { Subject } from "../../shared/protocol/tree.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { lineOf } from "../prompt/line.ts";
import { hasValue, isInModules, subjectOf } from "../state/row.ts";
import { type Action, type AskMode, type Failure, type State, say } from "../state/state.ts";
import { allViews, popView } from "../state/views.ts";
import { remember } from "./prompt.ts";
import { openTree } from "./trees.ts";

const onValue =
  (act: (state: State, selector: Selector) => State): Action =>
  (state) =>
    hasValue(state.view.cursor) ? act(state, state.view.cursor.selector) : say(state, "this row is no Nix value");

const opening = (kind: "dependencies" | "overlays" | "profile" | "stack", activity: string): Action =>
  onValue((state, selector) => openTree(state, { kind, selector }, activity));

export const showDependencies = opening("dependencies", "finding the dependencies");
export const showOverlays = opening("overlays", "comparing");
export const showProfile = opening("profile", "profiling");

export function showWhy(state: State): State {
  const { why } = state.view.cursor.given ?? {};
  return why ? openTree(state, why, "finding out why") : opening("stack", "finding out why")(state);
}

/** The cursor in the target's own tree, whatever has been opened over it. */
const homeSelector = (state: State): Selector =>
  (allViews(state).find(({ top }) => !subjectOf(top) && !top.selector.origin) ?? state.view).cursor.selector;

export function toggleLog(state: State): State {
  if (subjectOf(state.view.top)?.kind === "log") return popView(state);
  return openTree(state, { kind: "log", selector: homeSelector(state), mishaps: state.mishaps }, "reading the log");
}

const ask = (state: State, purpose: AskMode["purpose"], selector: Selector, text = ""): State => ({
  ...state,
  mode: { kind: "ask", purpose, selector, line: lineOf(text) },
});

export const askForValue = onValue((state, selector) =>
  isInModules(selector) ? ask(state, "trial", selector) : say(state, "this is no option of a configuration"),
);

export const askForRevision: Action = (state) => ask(state, "since", homeSelector(state));

/** On one of a flake's inputs, that one is offered, and the whole flake is compared. */
export function askForInput(state: State): State {
  const selector = homeSelector(state);
  const [first, second] = selector.steps.map((step) => (step.kind === "attr" ? step.name : ""));
  return first === "inputs" ? ask(state, "update", { steps: [] }, second) : ask(state, "update", selector);
}

function subjectFor({ purpose, selector, line }: AskMode): Subject {
  const text = line.text.trim();
  if (purpose === "trial") return { kind: "trial", selector, expr: text };
  if (purpose === "since") return { kind: "change", selector, alteration: { kind: "since", revision: text || "HEAD" } };
  return { kind: "change", selector, alteration: { kind: "update", inputs: text.match(/\S+/g) ?? [] } };
}

/** A mistake brings the prompt back, so that it can be mended. */
export function acceptAnswer(state: State, mode: AskMode): State {
  if (mode.purpose === "trial" && mode.line.text.trim() === "") return state;
  const onFailure = (current: State, { message }: Failure): State =>
    current.mode.kind === "tree"
      ? { ...current, mode: { ...mode, mistake: { message } } }
      : say(current, message, "error");
  return openTree(remember(state, mode), subjectFor(mode), "comparing", onFailure);
}
