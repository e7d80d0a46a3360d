import type { PromptMode } from "../src/explorer/state/state.ts";
import { stepLabel } from "../src/shared/selectors/format.ts";
import type { Selector } from "../src/shared/selectors/selector.ts";
import { escapeText } from "../src/shared/text/escape.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { lineWidth, takeEnd, takeStart, textWidth, truncate } from "../src/shared/text/width.ts";

function nameAt({ steps }: Selector, fallback: string, width: number): string {
  const step = steps.at(-1);
  return truncate(step?.kind === "attr" ? escapeText(stepLabel(step)) : fallback, width >> 2);
}

function signOf(mode: PromptMode, width: number): string {
  switch (mode.kind) {
    case "filter":
    case "find":
      return "/";
    case "search":
      return "search › ";
    case "commands":
      return "action › ";
    case "ask":
      return mode.purpose === "trial" ? `${nameAt(mode.selector, "try", width)} = ` : `${mode.purpose} › `;
    case "expression":
      return mode.applying ? `${nameAt(mode.applying, "apply", width)} ` : ":";
  }
}

/** The sign and the typed text, scrolled sideways to keep the caret in sight. */
export function promptLine(mode: PromptMode, width: number): Line {
  const { text, caret } = mode.line;
  const start = [span(signOf(mode, width), "accent")];
  const room = width - lineWidth(start);
  const [under = ""] = text.slice(caret, caret + 2);
  const atCaret = escapeText(under) || " ";
  const after = escapeText(text.slice(caret + under.length, caret + 4 * width));
  const before = escapeText(text.slice(Math.max(0, caret - 4 * width), caret));

  const roomBefore = room - textWidth(atCaret) - Math.min(textWidth(after), room >> 2);
  const left = textWidth(before) <= roomBefore ? before : `…${takeEnd(before, roomBefore - 1)}`;
  const right = takeStart(after, room - textWidth(left) - textWidth(atCaret));
  return [...start, span(left), span(atCaret, "caret"), span(right)];
}
