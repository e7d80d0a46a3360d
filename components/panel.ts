// What needs more than the message line covers the bottom of the body: completions, a function's arguments, a mistake,
// the question before a build, a long warning, the search's progress.

import { answerTo } from "../src/explorer/state/known.ts";
import type { AskMode, ExpressionMode, Message, State } from "../src/explorer/state/state.ts";
import type { Progress } from "../src/shared/search/types.ts";
import { escapeText } from "../src/shared/text/escape.ts";
import { fitFailure } from "../src/shared/text/failure-line.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { padEnd, takeEnd, textWidth, truncate } from "../src/shared/text/width.ts";
import { wrapLine } from "../src/shared/text/wrap.ts";
import { number } from "./words.ts";

const MAX_LINES = 8;
const LASTING_LINES = 2;
const BAR_WIDTH = 10;

export const needsPanel = ({ text, tone }: Message, width: number): boolean =>
  (tone === "error" || tone === "warning") && textWidth(escapeText(text)) > width;

/** A broken edit is shown for as long as nothing newer is. */
export function shownMessage({ message, brokenEdit, mode }: State): Message | undefined {
  return (
    message ??
    (brokenEdit && mode.kind === "tree" ? { text: `error: ${brokenEdit.message}`, tone: "error" } : undefined)
  );
}

/** What is too long loses its middle: the end has the file's name and "Did you mean". */
function messageLines({ text, tone }: Message, width: number, height: number): Line[] {
  for (let room = width * height; ; room = Math.floor(room * 0.9)) {
    const lines = wrapLine([span(fitFailure(text, room), tone)], width);
    if (lines.length <= height || room === 0) return lines;
  }
}

/** In columns, a page at a time. */
function menuLines(
  { candidates, total, chosen }: NonNullable<ExpressionMode["menu"]>,
  width: number,
  height: number,
): Line[] {
  const names = candidates.map(escapeText);
  const cell = Math.min(width, Math.max(...names.map(textWidth)) + 2, 40);
  const across = Math.max(1, Math.floor(width / cell));
  const perPage = across * Math.max(1, height - 1);
  const first = Math.floor((chosen ?? 0) / perPage) * perPage;
  const cells = names.slice(first, first + perPage).map((name, at) => {
    const text = truncate(name, cell - 1);
    return [span(text, first + at === chosen ? "caret" : "plain"), span(padEnd("", cell - textWidth(text)))];
  });
  const lines = Array.from({ length: Math.ceil(cells.length / across) }, (_, row) =>
    cells.slice(row * across, (row + 1) * across).flat(),
  );
  const more = total - first - cells.length;
  return more > 0 ? [...lines, [span(`and ${number(more)} more`, "dim")]] : lines;
}

/** The message, then the text around the mistake with the place underlined. */
function mistakeLines(
  { message, offset }: NonNullable<ExpressionMode["mistake"]>,
  text: string,
  width: number,
  height: number,
): Line[] {
  const said = messageLines(
    { text: message, tone: "error" },
    width,
    offset === undefined || height < 3 ? height : height - 2,
  );
  if (offset === undefined || height < 3) return said;
  const before = takeEnd(escapeText(text.slice(0, offset)), width >> 1);
  const [word] = /^[\w'-]+|^.?/su.exec(text.slice(offset)) as RegExpExecArray;
  const rest = escapeText(text.slice(offset + word.length, offset + width));
  const excerpt = [span(before, "dim"), span(escapeText(word), "mistake"), span(rest, "dim")];
  const pointer = [span(" ".repeat(textWidth(before)) + "^".repeat(Math.max(1, textWidth(word))), "error")];
  return [...said, excerpt, pointer];
}

function expressionPanel(state: State, mode: ExpressionMode, width: number, height: number): Line[] {
  if (mode.mistake) return mistakeLines(mode.mistake, mode.line.text, width, height);
  if (mode.menu) return menuLines(mode.menu, width, height);
  const formals = (mode.applying && answerTo(state, { kind: "arguments", selector: mode.applying })) ?? [];
  if (formals.length === 0) return [];
  const names = formals.flatMap(({ name, optional }) => [
    span(name, optional ? "name" : "strong"),
    span(optional ? "?  " : "  ", "dim"),
  ]);
  const lines = wrapLine([span("takes  ", "dim"), ...names], width);
  return lines.length > height
    ? [
        ...lines.slice(0, height - 1),
        [span(`… ${state.keymap.name("complete", "expression")} completes the rest`, "dim")],
      ]
    : lines;
}

const QUESTIONS: Readonly<Record<AskMode["purpose"], string>> = {
  trial: "A value to try, as Nix. No file is changed.",
  since: "The commit to compare the work tree with; HEAD if empty.",
  update: "The inputs to update; all if empty. The lock file is not changed.",
};

function askPanel({ mistake, purpose, line }: AskMode, width: number, height: number): Line[] {
  return mistake ? mistakeLines(mistake, line.text, width, height) : wrapLine([span(QUESTIONS[purpose], "dim")], width);
}

function progressLine({ phase, fraction, text }: Progress): Line {
  if (phase === "done" || phase === "failed") return [span(text, phase === "failed" ? "error" : "dim")];
  const filled = Math.round(fraction * BAR_WIDTH);
  return [span("━".repeat(filled), "accent"), span("─".repeat(BAR_WIDTH - filled), "rule"), span(` ${text}`, "dim")];
}

function content(state: State, width: number, height: number): Line[] {
  const { mode } = state;
  if (mode.kind === "ask") return askPanel(mode, width, height);
  if (mode.kind === "expression") return expressionPanel(state, mode, width, height);
  if (mode.kind === "confirm") {
    const answers = (["allowBuild", "refuseBuild"] as const).map((action) => state.keymap.name(action, "confirm"));
    const question = span(
      `Import from derivation: build this with the installed Nix? (${answers.join("/")})\n`,
      "warning",
    );
    return wrapLine([question, span(mode.drvPath, "path")], width);
  }
  const message = shownMessage(state);
  // A broken edit stays, so it must not hide the cursor's row.
  const room = state.message ? height : Math.min(height, LASTING_LINES);
  return message && needsPanel(message, width) ? messageLines(message, width, room) : [];
}

export function panelLines(state: State, width: number, available: number): Line[] {
  const { mode, searchProgress } = state;
  if (available < 1) return [];
  if (mode.kind === "search") return [[span(" "), ...(searchProgress ? progressLine(searchProgress) : [])]];
  const height = Math.min(MAX_LINES, available - 1);
  const lines = height > 0 ? content(state, width - 2, height).slice(0, height) : [];
  return lines.length === 0 ? [] : [[span("─".repeat(width), "rule")], ...lines.map((line) => [span(" "), ...line])];
}
