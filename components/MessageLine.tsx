import type { ReactElement } from "react";
import { isPrompt } from "../src/explorer/actions/prompt.ts";
import { pageText } from "../src/explorer/state/detail.ts";
import { activeFilter, filterHits } from "../src/explorer/state/filter.ts";
import { hitsIn, shownPager } from "../src/explorer/state/find.ts";
import { childCount } from "../src/explorer/state/outline.ts";
import type { PromptMode, State } from "../src/explorer/state/state.ts";
import { allWaits, PATIENCE_MS } from "../src/explorer/state/wait.ts";
import { counted } from "../src/shared/text/count.ts";
import { escapeText } from "../src/shared/text/escape.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { lineWidth } from "../src/shared/text/width.ts";
import { type Hint, hintsFor } from "./hints.ts";
import { Lines, spread } from "./Lines.tsx";
import { needsPanel, shownMessage } from "./panel.ts";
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

function waitLine(state: State): Line | undefined {
  const [wait] = allWaits(state);
  if (!wait || (state.now - wait.since < PATIENCE_MS && !state.progress)) return undefined;
  const queued = state.queue.length > 0 ? ` · ${counted(state.queue.length, "key")} waiting` : "";
  const activity = escapeText(
    state.progress ?? wait.activity ?? (state.mode.kind === "search" ? "searching" : "evaluating"),
  );
  return [
    ...spinner(state, wait.since),
    span(` ${activity}`),
    span(`${queued} · ${state.keymap.name("escape")} cancels`, "dim"),
  ];
}

function position(state: State): string {
  const filter = activeFilter(state);
  if (filter) {
    const { count, isDone } = filterHits(state, filter);
    return (count === 0 ? "no match" : `${number(filter.chosen + 1)} of ${number(count)}`) + (isDone ? "" : "…");
  }
  const pager = shownPager(state);
  if (pager) {
    const { query = "", at = 0 } = pager.found ?? {};
    const { length } = hitsIn(pageText(state, pager.page, 0).lines, query);
    return query === "" ? "" : length === 0 ? "no match" : `${number(at + 1)} of ${number(length)}`;
  }
  const { parent, index } = state.view.cursor;
  return parent ? `${number(index + 1)}/${number(childCount(state, parent))}` : "";
}

function prompt(state: State, mode: PromptMode, width: number): Line {
  const { message } = state;
  const said = message && [span(escapeText(message.text), message.tone)];
  const idle =
    mode.kind === "filter" || mode.kind === "find" ? [span(position(state), "dim")] : hintLine(hintsFor(state), width);
  const aside = [span("  "), ...(waitLine(state) ?? said ?? idle)];
  const typed = promptLine(mode, width);
  const room = width - lineWidth(typed);
  if (lineWidth(aside) <= room) return spread(typed, aside, width);
  return said || state.waiting ? [...typed, ...aside] : typed;
}

function content(state: State, width: number): Line {
  const { mode, message, prefix } = state;
  if (isPrompt(mode)) return prompt(state, mode, width);
  const waiting = waitLine(state);
  if (waiting && (state.waiting || !message) && !prefix) return waiting;
  const said = prefix ? undefined : shownMessage(state);
  if (said && !needsPanel(said, width)) return [span(escapeText(said.text), said.tone)];
  const line = hintLine(hintsFor(state), width);
  const where = (mode.kind === "tree" || mode.kind === "pager") && !prefix ? [span(`  ${position(state)}`, "dim")] : [];
  return lineWidth(line) + lineWidth(where) <= width ? spread(line, where, width) : line;
}

/** The line above the selector: a prompt, else what is being waited for, else a message, else hints. */
export function MessageLine({ state }: { readonly state: State }): ReactElement {
  const { columns } = state.size;
  return <Lines lines={[[span(" "), ...content(state, columns - 2)]]} width={columns} />;
}
