import type { PromptMode } from "../src/explorer/state/state.ts";
import { stepLabel } from "../src/shared/selectors/format.ts";
import { escapeText } from "../src/shared/text/escape.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { lineWidth, takeEnd, takeStart, textWidth, truncate } from "../src/shared/text/width.ts";

function sign(mode: PromptMode, width: number): Line {
  if (mode.kind === "filter") return [span("/", "accent")];
  if (mode.kind === "search") return [span("search › ", "accent")];
  if (!mode.applying) return [span(":", "accent")];
  const step = mode.applying.steps.at(-1);
  return [span(`${truncate(step?.kind === "attr" ? escapeText(stepLabel(step)) : "apply", width >> 2)} `, "accent")];
}

/** The sign and the typed text, scrolled sideways to keep the caret in sight. */
export function promptLine(mode: PromptMode, width: number): Line {
  const { text, caret } = mode.line;
  const start = sign(mode, width);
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
