// What all prompts share: editing the line, and history.
import { type EditLine, lineOf } from "../prompt/line.ts";
import { type Action, clamp, emit, type Mode, type PromptMode, type PromptName, type State } from "../state/state.ts";

export const isPrompt = (mode: Mode): mode is PromptMode => "line" in mode;

/** Whose history a prompt uses, if any. */
function nameOf(mode: PromptMode): PromptName | undefined {
  switch (mode.kind) {
    case "expression":
      return mode.applying ? "argument" : "expression";
    case "ask":
      return mode.purpose === "trial" ? "argument" : undefined;
    case "find":
      return "filter";
    case "commands":
      return undefined;
    default:
      return mode.kind;
  }
}

/** What was worked out for the old text does not hold for the new. */
function withLine(mode: PromptMode, line: EditLine): PromptMode {
  if (line.text === mode.line.text)
    return mode.kind === "expression" ? { ...mode, line, menu: undefined } : { ...mode, line };
  if (mode.kind === "filter" || mode.kind === "commands") return { ...mode, line, chosen: 0, recall: undefined };
  if (mode.kind === "ask") return { ...mode, line, mistake: undefined, recall: undefined };
  if (mode.kind === "find") return { ...mode, line, recall: undefined };
  if (mode.kind === "search") return { kind: "search", line, results: mode.results };
  return { kind: "expression", line, applying: mode.applying };
}

export const editLine =
  (edit: (line: EditLine) => EditLine): Action =>
  (state) =>
    isPrompt(state.mode) ? { ...state, mode: withLine(state.mode, edit(state.mode.line)) } : state;

/** `by` is 1 for an older entry and -1 for a newer one. */
export const recall =
  (by: number): Action =>
  (state) => {
    const { mode } = state;
    if (!isPrompt(mode)) return state;
    const name = nameOf(mode);
    const entries = name ? state.history[name] : [];
    const draft = mode.recall?.draft ?? mode.line.text;
    const back = clamp((mode.recall?.back ?? 0) + by, 0, entries.length);
    const line = lineOf(back === 0 ? draft : entries[entries.length - back]);
    return { ...state, mode: { ...withLine(mode, line), recall: { back, draft } } };
  };

/** Adds the prompt's text to its history. */
export function remember(state: State, mode: PromptMode): State {
  const prompt = nameOf(mode);
  const text = mode.line.text.trim();
  if (text === "" || !prompt) return state;
  const entries = [...state.history[prompt].filter((entry) => entry !== text), text];
  return emit({ ...state, history: { ...state.history, [prompt]: entries } }, { kind: "remember", prompt, text });
}
