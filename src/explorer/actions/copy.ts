// Taking things out of the explorer: to the clipboard, to standard output, to the editor.

import type { ExportFormat, SelectorForm } from "../../shared/protocol/copy.ts";
import type { Written } from "../../shared/selectors/format.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { readable } from "../../shared/text/escape.ts";
import { cardQuestion } from "../state/detail.ts";
import { focusedRow } from "../state/focus.ts";
import { type Action, emit, type State, say } from "../state/state.ts";
import { attempt, need } from "../state/wait.ts";

const SHOWN_LENGTH = 400;

function deliver(state: State, written: Written & { readonly notes?: readonly string[] }): State {
  if ("refusal" in written) return say(state, `not copied: ${written.refusal}`, "warning");
  const { text, notes = [] } = written;
  const copied = emit(state, { kind: "copy", text });
  const lines = text.trimEnd().split("\n").length;
  const start = text.slice(0, SHOWN_LENGTH);
  const what = lines > 1 ? counted(lines, "line") : start || "an empty text";
  if (notes.length > 0) return say(copied, `copied, but ${notes.join("; ")}`, "warning");
  return say(copied, `copied ${what}${lines > 1 ? `: ${start.replace(/\s+/g, " ")}` : ""}`, "good");
}

const copying =
  (write: (state: State, selector: Selector) => Written): Action =>
  (state) => {
    const row = focusedRow(state);
    return row ? attempt(state, (now) => deliver(now, write(now, row.selector)), { activity: "copying" }) : state;
  };

export const copySelector = (form: SelectorForm): Action =>
  copying((state, selector) => need(state, { kind: "write", selector, form }));

export const copyValue = (format: ExportFormat): Action =>
  copying((state, selector) => need(state, { kind: "export", selector, format }));

export const copyName = copying((_, { steps }) => {
  const step = steps.at(-1);
  if (!step || step.kind === "apply") return { refusal: "this value has no name" };
  return { text: step.kind === "attr" ? readable(step.name) : String(step.index) };
});

export function printSelector(state: State): State {
  const written = need(state, { kind: "write", selector: state.view.cursor.selector, form: state.printedForm });
  if ("refusal" in written) return say(state, `not printed: ${written.refusal}`, "warning");
  return { ...state, exit: { status: 0, stdout: `${written.text}\n` } };
}

export function editDefinition(state: State): State {
  const { cursor } = state.view;
  // Under `config`, only a later stage of the card knows which definition won.
  let card = need(state, cardQuestion(cursor));
  while (!card.definition && card.nextStage && !cursor.node)
    card = need(state, cardQuestion(cursor, false, card.nextStage));
  const { definition } = card;
  if (!definition) return say(state, "no file is known to define this value", "warning");
  return emit(state, { kind: "edit", file: definition.file, line: definition.line });
}
