// Turns a card into lines of a given width. It is pure, and the place where a card's text gets escaped.
import type { Block, Card, Field } from "../../shared/protocol/card.ts";
import { escapeText } from "../../shared/text/escape.ts";
import { type Line, span } from "../../shared/text/styled.ts";
import { padEnd, textWidth, truncateLine, truncateMiddle } from "../../shared/text/width.ts";
import { escapeLine, prefixLines, wrapLine } from "../../shared/text/wrap.ts";
import { codeLines, markdownLines } from "./markdown.ts";

/** With less room than this beside the labels, each value goes below its label. */
const MIN_VALUE_WIDTH = 18;

function fieldLines(fields: readonly Field[], width: number): Line[] {
  const labels = fields.map(({ label }) => escapeText(label));
  const widths = labels.map(textWidth).filter((size) => size + 2 <= Math.min(width - MIN_VALUE_WIDTH, width * 0.6));
  const column = widths.reduce((widest, size) => Math.max(widest, size), 0) + 2;
  return fields.flatMap(({ value }, at) => {
    const label = labels[at];
    const lines = value.length === 0 ? [] : wrapLine(value, width - column);
    if (lines.length > 0 && textWidth(label) + 2 <= column) {
      return prefixLines(lines, span(padEnd(label, column), "label"));
    }
    return [...wrapLine([span(label, "label")], width), ...prefixLines(lines, span(" ".repeat(column)))];
  });
}

/** Drops the indentation that all lines share. */
function dedent(lines: readonly Line[]): Line[] {
  const texts = lines.map((line) => line.map(({ text }) => text).join(""));
  const indents = texts.map((text) => text.search(/[^ ]/)).filter((indent) => indent >= 0);
  const shared = indents.reduce((least, indent) => Math.min(least, indent), indents[0] ?? 0);
  return lines.map((line) => {
    let left = shared;
    return line.map(({ text, role }) => {
      const kept = span(text.slice(left), role);
      left = Math.max(0, left - text.length);
      return kept;
    });
  });
}

function sourceLines(
  { title, firstLine, focusLine, lines }: Extract<Block, { kind: "source" }>,
  width: number,
): Line[] {
  const digits = String(firstLine + lines.length - 1).length;
  const numbered = dedent(lines.map(escapeLine)).map((line, at): Line => {
    const isFocus = firstLine + at === focusLine;
    const gutter = `${String(firstLine + at).padStart(digits)} ${isFocus ? "▸" : "│"} `;
    return [span(gutter, isFocus ? "heading" : "dim"), ...line];
  });
  return title === "" ? numbered : [[span(truncateMiddle(escapeText(title), width), "path")], ...numbered];
}

function blockLines(block: Block, width: number): Line[] {
  switch (block.kind) {
    case "heading":
      return wrapLine([span(block.text, "heading")], width);
    case "text":
      return wrapLine(block.spans, width);
    case "fields":
      return fieldLines(block.fields, width);
    case "code":
      return codeLines(block.text, width);
    case "markdown":
      return markdownLines(block.text, width);
    case "source":
      return sourceLines(block, width);
  }
}

/** Escaped lines, none wider than `width`. */
export function layoutCard({ blocks }: Card, width: number): Line[] {
  return blocks.flatMap((block, at) => {
    const lines = blockLines(block, width).map((line) => truncateLine(line, width));
    return at === 0 || lines.length === 0 || blocks[at - 1].kind === "heading" ? lines : [[], ...lines];
  });
}
