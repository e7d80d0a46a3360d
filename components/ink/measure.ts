// Stands in for Ink's measuring, wrapping and sanitising of text; scripts/ui-bundle.js swaps it in.
//
// The originals tokenise every line on every frame, and remember each text for ever. Our lines are escaped, cut to
// size and styled only with SGR sequences before Ink sees them, which leaves little to do.
import { takeStart, textWidth } from "../../src/shared/text/width.ts";

const STYLE = /\x1b\[[\d;]*m/g;

const REMEMBERED_LINES = 500;

/** Ink measures each line several times a frame, and most lines stay from one frame to the next. */
const widths = new Map<string, number>();

export function styledWidth(line: string): number {
  if (widths.size > REMEMBERED_LINES) widths.clear();
  const width = widths.get(line) ?? textWidth(line.replace(STYLE, ""));
  widths.set(line, width);
  return width;
}

export const widestLine = (text: string): number => Math.max(...text.split("\n").map(styledWidth));

export const measureText = (text: string): { width: number; height: number } =>
  text === "" ? { width: 0, height: 0 } : { width: widestLine(text), height: text.split("\n").length };

/** Only reached in a window too small for a line's fixed parts. */
export const wrapText = (text: string, width: number): string => takeStart(text.replace(STYLE, ""), width);

/** A second guard behind the escaping: no control character but a style or a newline gets through. */
export const sanitizeAnsi = (text: string): string =>
  text.replace(/[\0-\t\v-\x1a\x1c-\x1f\x7f-\x9f]|\x1b(?!\[[\d;]*m)/g, "");
