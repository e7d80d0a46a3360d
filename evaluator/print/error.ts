/** Errors in Nix's shape: the trace from the outside in, and then the message, each with its place in the source. */

import { type Bytes, decode, encode } from "../base/bytes.ts";
import type { Position } from "../base/sources.ts";
import type { Frame, NixError } from "../errors/error.ts";
import { showPosition } from "../errors/position.ts";
import { suggestion } from "../errors/suggestions.ts";
import type { Evaluator } from "../evaluator.ts";

const INDENT = "       ";
const ELLIPSIS = encode("…");
const SHORT_TRACE = 3;
const SHORT_TRACE_FROM_PROGRAM = 8;
const EXCERPT_WIDTH = 160;

/** The position, then its line between its neighbours, with a caret. A very long line is cut around the caret. */
function excerpt(ev: Evaluator, position: Position): Bytes[] {
  const location = ev.sources.locate(position);
  if (location === null) return [];
  const { file, line, column } = location;
  const from = Math.max(0, column - EXCERPT_WIDTH + 40);
  const printable = (text: Bytes): Bytes => text.replace(/[\x00-\x08\x0a-\x1f\x7f]/g, "?");
  const numbered = (number: number): Bytes =>
    `${`${number}`.padStart(6)}| ${printable(file.line(number).slice(from, from + EXCERPT_WIDTH))}`.replace(/ +$/, "");
  const caret = `      | ${decode(file.line(line).slice(from, column - 1)).replace(/[^\t]/gu, " ")}^`;
  const before = line > 1 ? [numbered(line - 1)] : [];
  const after = line < file.lineCount ? [numbered(line + 1)] : [];
  return [`at ${showPosition(ev, position)}:`, ...before, numbered(line), caret, ...after];
}

/** A frame that was already shown is left out, which keeps a runaway recursion to a few lines. */
function distinctFrames(trace: readonly Frame[]): Frame[] {
  return [...new Map(trace.map((frame) => [`${frame.position} ${frame.text}`, frame])).values()];
}

/** The innermost frames that add a place, and the innermost of what the program itself has to say. */
function shortTrace(frames: readonly Frame[], error: NixError): Frame[] {
  const located = frames.filter(({ position }) => position !== 0 && position !== error.position).slice(0, SHORT_TRACE);
  const fromProgram = frames.filter((frame) => frame.isFromProgram).slice(0, SHORT_TRACE_FROM_PROGRAM);
  return frames.filter((frame) => located.includes(frame) || fromProgram.includes(frame));
}

export function formatError(ev: Evaluator, error: NixError, showTrace: boolean): Bytes {
  const frames = distinctFrames(error.trace);
  const shown = showTrace ? frames : shortTrace(frames, error);
  const lines: Bytes[] = [];
  if (shown.length > 0 && frames.length > shown.length + 1) {
    lines.push("(stack trace truncated; use '--show-trace' to show the full, detailed trace)", "");
  }
  for (const { text, position } of shown.toReversed()) {
    lines.push(...`${ELLIPSIS} ${text}`.split("\n"), ...excerpt(ev, position).map((line) => `  ${line}`), "");
  }
  if (showTrace && error.trace.length > frames.length) {
    lines.push(`(${error.trace.length - frames.length} duplicate frames omitted)`, "");
  }
  if (lines.length > 0) lines.unshift("error:");
  const hint = suggestion(error);
  const message = `error: ${error.message.replace(/\n+$/, "")}`.split("\n");
  const all = [...lines, ...message, ...excerpt(ev, error.position), ...(hint === null ? [] : [hint])];
  return all.map((line, i) => (i === 0 || line === "" ? line : INDENT + line)).join("\n");
}
