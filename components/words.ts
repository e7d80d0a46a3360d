// Small pieces of text that several components draw.

import { counted } from "../src/describe/count.ts";
import { escapeText } from "../src/describe/escape.ts";
import { type Line, span } from "../src/describe/styled.ts";
import { showSelector } from "../src/selectors/format.ts";
import type { Selector } from "../src/selectors/selector.ts";
import type { State } from "../src/state/state.ts";
import { SPINNER_AFTER_MS } from "../src/state/wants.ts";
import { type Question, questionKey } from "../src/worker/protocol.ts";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";

export const number = (count: number): string => counted(count, "", "").trimEnd();

export const selectorText = (selector: Selector): string => escapeText(showSelector(selector));

export function spinner({ now }: State, since: number): Line {
  const spent = now - since;
  if (spent < SPINNER_AFTER_MS) return [span("…", "rule")];
  return [
    span(SPINNER[Math.floor(now / 100) % SPINNER.length], "accent"),
    span(` ${(spent / 1000).toFixed(1)} s`, "dim"),
  ];
}

/** Undefined unless the worker is at that question. */
export function spinnerFor(state: State, question: Question | undefined): Line | undefined {
  const wanted = question && state.wanted.get(questionKey(question));
  return wanted && spinner(state, wanted.since);
}
