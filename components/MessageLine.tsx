import type { ReactElement } from "react";
import { isPrompt } from "../src/explorer/actions/prompt.ts";
import { PATIENCE_MS } from "../src/explorer/actions/typeahead.ts";
import { type Hint, hintsFor } from "../src/explorer/keys/lookup.ts";
import type { ActionName } from "../src/explorer/keys/table.ts";
import { activeFilter, filterHits } from "../src/explorer/state/filter.ts";
import { answerTo, previewQuestion } from "../src/explorer/state/known.ts";
import { childCount } from "../src/explorer/state/outline.ts";
import type { PromptMode, State } from "../src/explorer/state/state.ts";
import { allWaits } from "../src/explorer/state/wait.ts";
import { counted } from "../src/shared/text/count.ts";
import { escapeText } from "../src/shared/text/escape.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { lineWidth } from "../src/shared/text/width.ts";
import { Lines, spread } from "./Lines.tsx";
import { needsPanel } from "./panel.ts";
import { promptLine } from "./prompt-line.ts";
import { number, spinner } from "./words.ts";

/** As many as fit. The last one always stays, since it leads to the rest or out. */
function hintLine(hints: readonly Hint[], width: number): Line {
  const draw = (shown: readonly Hint[], gap: string): Line =>
    shown.flatMap(({ key, text }, index) => [
      span(index === 0 ? "" : gap),
      span(key, "accent"),
      span(` ${text}`, "dim"),
    ]);
  if (lineWidth(draw(hints, "   ")) <= width) return draw(hints, "   ");
  const kept = [...hints];
  while (kept.length > 1 && lineWidth(draw(kept, "  ")) > width) kept.splice(-2, 1);
  return draw(kept, "  ");
}

/** Keys that matter only on some rows are hinted only there. */
function hints(state: State): Hint[] {
  const { mode, view, prefix, marked } = state;
  const isApt: Partial<Record<ActionName, unknown>> = {
    apply: !view.cursor.node && answerTo(state, previewQuestion(view.cursor))?.callable,
    diff: marked,
    counterpart: view.cursor.selector.steps.some(
      (step) => step.kind === "attr" && /^(config|options)$/.test(step.name),
    ),
    zoomOut: view.outer,
  };
  return hintsFor(mode.kind, prefix).filter(({ action }) => !(action in isApt) || isApt[action]);
}

function waitLine(state: State): Line | undefined {
  const [wait] = allWaits(state);
  if (!wait || (state.now - wait.since < PATIENCE_MS && !state.progress)) return undefined;
  const queued = state.queue.length > 0 ? ` · ${counted(state.queue.length, "key")} waiting` : "";
  const activity = escapeText(
    state.progress ?? wait.activity ?? (state.mode.kind === "search" ? "searching" : "evaluating"),
  );
  return [...spinner(state, wait.since), span(` ${activity}`), span(`${queued} · Esc cancels`, "dim")];
}

function position(state: State): string {
  const filter = activeFilter(state);
  if (filter) {
    const { length } = filterHits(state, filter);
    return length === 0 ? "no match" : `${number(filter.chosen + 1)} of ${number(length)}`;
  }
  const { parent, index } = state.view.cursor;
  return parent ? `${number(index + 1)}/${number(childCount(state, parent))}` : "";
}

function prompt(state: State, mode: PromptMode, width: number): Line {
  const { message } = state;
  const said = message && [span(escapeText(message.text), message.tone)];
  const idle = mode.kind === "filter" ? [span(position(state), "dim")] : hintLine(hintsFor(mode.kind), width);
  const aside = [span("  "), ...(waitLine(state) ?? said ?? idle)];
  const typed = promptLine(mode, width);
  const room = width - lineWidth(typed);
  if (lineWidth(aside) <= room) return spread(typed, aside, width);
  return said || state.waiting ? [...typed, ...aside] : typed;
}

function content(state: State, width: number): Line {
  const { mode, message, brokenEdit, prefix } = state;
  if (isPrompt(mode)) return prompt(state, mode, width);
  const waiting = waitLine(state);
  if (waiting && (state.waiting || !message) && !prefix) return waiting;
  if (message && !needsPanel(message, width)) return [span(escapeText(message.text), message.tone)];
  if (brokenEdit && !prefix && mode.kind === "tree") return [span(`error: ${escapeText(brokenEdit.message)}`, "error")];
  const line = hintLine(hints(state), width);
  const where = mode.kind === "tree" && !prefix ? [span(`  ${position(state)}`, "dim")] : [];
  return lineWidth(line) + lineWidth(where) <= width ? spread(line, where, width) : line;
}

/** The line above the selector: a prompt, else what is being waited for, else a message, else hints. */
export function MessageLine({ state }: { readonly state: State }): ReactElement {
  const { columns } = state.size;
  return <Lines lines={[[span(" "), ...content(state, columns - 2)]]} width={columns} />;
}
