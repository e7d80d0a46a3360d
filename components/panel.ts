// What needs more than the message line covers the bottom of the body: completions, a function's arguments, a mistake,
// the question before a build, a long warning, the search's progress.

import { answerTo } from "../src/explorer/state/known.ts";
import type { ExpressionMode, Message, State } from "../src/explorer/state/state.ts";
import type { Progress } from "../src/shared/search/types.ts";
import { escapeText } from "../src/shared/text/escape.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { padEnd, takeEnd, textWidth, truncate } from "../src/shared/text/width.ts";
import { wrapLine } from "../src/shared/text/wrap.ts";
import { number } from "./words.ts";

const MAX_LINES = 8;
const BAR_WIDTH = 10;

export const needsPanel = ({ text, tone }: Message, width: number): boolean =>
  (tone === "error" || tone === "warning") && textWidth(escapeText(text)) > width;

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
  const said = wrapLine([span(message, "error")], width);
  if (offset === undefined || height < 3) return said;
  const before = takeEnd(escapeText(text.slice(0, offset)), width >> 1);
  const [word] = /^[\w'-]+|^.?/su.exec(text.slice(offset)) as RegExpExecArray;
  const rest = escapeText(text.slice(offset + word.length, offset + width));
  const excerpt = [span(before, "dim"), span(escapeText(word), "mistake"), span(rest, "dim")];
  const pointer = [span(" ".repeat(textWidth(before)) + "^".repeat(Math.max(1, textWidth(word))), "error")];
  return [...said.slice(0, height - 2), excerpt, pointer];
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
  return lines.length > height ? [...lines.slice(0, height - 1), [span("… Tab completes the rest", "dim")]] : lines;
}

function progressLine({ phase, fraction, text }: Progress): Line {
  if (phase === "done" || phase === "failed") return [span(text, phase === "failed" ? "error" : "dim")];
  const filled = Math.round(fraction * BAR_WIDTH);
  return [span("━".repeat(filled), "accent"), span("─".repeat(BAR_WIDTH - filled), "rule"), span(` ${text}`, "dim")];
}

function content(state: State, width: number, height: number): Line[] {
  const { mode, message } = state;
  if (mode.kind === "expression") return expressionPanel(state, mode, width, height);
  if (mode.kind === "confirm") {
    const question = span("Import from derivation: build this with the installed Nix? (y/n)\n", "warning");
    return wrapLine([question, span(mode.drvPath, "path")], width);
  }
  return message && needsPanel(message, width) ? wrapLine([span(message.text, message.tone)], width) : [];
}

export function panelLines(state: State, width: number, available: number): Line[] {
  const { mode, searchProgress } = state;
  if (available < 1) return [];
  if (mode.kind === "search") return [[span(" "), ...(searchProgress ? progressLine(searchProgress) : [])]];
  const height = Math.min(MAX_LINES, available - 1);
  const lines = height > 0 ? content(state, width - 2, height).slice(0, height) : [];
  return lines.length === 0 ? [] : [[span("─".repeat(width), "rule")], ...lines.map((line) => [span(" "), ...line])];
}
