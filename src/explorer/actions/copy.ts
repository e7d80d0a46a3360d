// Taking things out of the explorer: to the clipboard, to standard output, to the editor.

import type { ExportFormat, SelectorForm } from "../../shared/protocol/copy.ts";
import type { Written } from "../../shared/selectors/format.ts";
import { readable } from "../../shared/text/escape.ts";
import { cardQuestion } from "../state/detail.ts";
import { focusedRow } from "../state/focus.ts";
import { isReloading, listingQuestion } from "../state/known.ts";
import { relocate } from "../state/outline.ts";
import { hasValue, type Row } from "../state/row.ts";
import { type Action, emit, type State, say } from "../state/state.ts";
import { attempt, need, Unanswered } from "../state/wait.ts";

type Write = (state: State, row: Row) => Written & { readonly notes?: readonly string[] };

/** Nothing leaves the explorer while the files that it came from are known to have changed. */
function awaitReload(state: State): void {
  if (isReloading(state)) throw new Unanswered();
}

function deliver(state: State, row: Row, write: Write): State {
  awaitReload(state);
  const written = write(state, row);
  if ("refusal" in written) return say(state, `not copied: ${written.refusal}`, "warning");
  return emit(state, { kind: "copy", text: written.text, notes: written.notes ?? [] });
}

const copying =
  (write: Write): Action =>
  (state) => {
    const row = focusedRow(state);
    return row ? attempt(state, (now) => deliver(now, row, write), { activity: "copying" }) : state;
  };

const NO_SELECTOR: Written = { refusal: "no selector leads to this row" };

const selectorOf = (state: State, row: Row, form: SelectorForm): Written =>
  hasValue(row) ? need(state, { kind: "write", selector: row.selector, form }) : NO_SELECTOR;

export const copySelector = (form: SelectorForm): Action => copying((state, row) => selectorOf(state, row, form));

/** A row that is no value gives its own text. */
export const copyValue = (format: ExportFormat): Action =>
  copying((state, row) => {
    if (state.brokenEdit) return { refusal: "this value is from before the last edit" };
    if (hasValue(row) || !row.parent) return need(state, { kind: "export", selector: row.selector, format });
    need(state, listingQuestion(state, row.parent));
    const { label, summary = [] } = relocate(state, row).given ?? {};
    return { text: `${label?.text}  ${summary.map(({ text }) => text).join("")}`.trim() };
  });

export const copyName = copying((_, { given, selector }) => {
  const step = selector.steps.at(-1);
  if (given) return { text: given.label.text };
  if (!step || step.kind === "apply") return { refusal: "this value has no name" };
  return { text: step.kind === "attr" ? readable(step.name) : String(step.index) };
});

export function printSelector(state: State): State {
  awaitReload(state);
  const written = selectorOf(state, state.view.cursor, state.printedForm);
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
