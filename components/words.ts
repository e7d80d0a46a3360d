// Small pieces of text that several components draw.

import { labelOf } from "../src/explorer/state/placing.ts";
import { lineage, type Row } from "../src/explorer/state/row.ts";
import type { State } from "../src/explorer/state/state.ts";
import { SPINNER_AFTER_MS } from "../src/explorer/state/wants.ts";
import { type Question, questionKey } from "../src/shared/protocol/protocol.ts";
import type { Subject } from "../src/shared/protocol/tree.ts";
import { showSelector } from "../src/shared/selectors/format.ts";
import type { Selector } from "../src/shared/selectors/selector.ts";
import { counted } from "../src/shared/text/count.ts";
import { escapeText } from "../src/shared/text/escape.ts";
import { type Line, span } from "../src/shared/text/styled.ts";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";

export const SUBJECT_NAMES: Readonly<Record<Subject["kind"], string>> = {
  diff: "diff",
  change: "changes",
  trial: "trial",
  overlays: "overlays",
  dependencies: "dependencies",
  chain: "why",
  stack: "stack",
  warning: "stack",
  log: "log",
  profile: "profile",
};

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

/** The names on the way to a row of a tree that is no value. */
export const labelsOf = (row: Row): string[] => lineage(row).slice(1).map(labelOf);
