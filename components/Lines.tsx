import { Box, Text } from "ink";
import { createContext, type ReactElement, useContext } from "react";
import { colour, type Look } from "../src/explorer/terminal/theme.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { lineWidth, truncateLine } from "../src/shared/text/width.ts";

export const Theme = createContext<Look>({ theme: "none" });

export const blanks = (count: number): Line => [span(" ".repeat(Math.max(0, count)))];

export const cursorBar = (isChosen: boolean): Line => [isChosen ? span(" ▌", "accent") : span("  ")];

/** `left`, then `right` against the right edge. Where both do not fit, `left` is cut. */
export function spread(left: Line, right: Line, width: number): Line {
  const room = width - lineWidth(right);
  const start = truncateLine(left, room);
  return [...start, ...blanks(room - lineWidth(start)), ...right];
}

/** Marks the characters at `letters`, which are ascending offsets. */
export function highlight({ text, role }: Line[number], letters: readonly number[]): Line {
  const spans = [];
  let from = 0;
  for (const at of letters) {
    if (at < from) continue;
    const [letter = ""] = text.slice(at, at + 2);
    spans.push(span(text.slice(from, at), role), span(letter, "match"));
    from = at + letter.length;
  }
  return [...spans, span(text.slice(from), role)];
}

interface Props {
  /** Escaped. What does not fit is cut. */
  readonly lines: readonly Line[];
  readonly width: number;
  readonly height?: number;
  /** The index of the line under the cursor. */
  readonly selected?: number;
  readonly isBar?: boolean;
}

/** A block of styled lines. Every part of the screen is drawn through it, as one `Text`: each costs a layout. */
export function Lines({ lines, width, height = lines.length, selected, isBar }: Props): ReactElement {
  const { theme, styles } = useContext(Theme);
  const texts = lines.slice(0, height).map((line, index) => {
    const ground = isBar ? "bar" : index === selected ? "selected" : undefined;
    return colour(ground ? spread(line, [], width) : truncateLine(line, width), theme, ground, styles);
  });
  return (
    <Box flexDirection="column" width={width} height={height} flexShrink={0}>
      <Text wrap="truncate">{texts.join("\n")}</Text>
    </Box>
  );
}
