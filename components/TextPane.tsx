import type { ReactElement } from "react";
import { span } from "../src/describe/styled.ts";
import type { Scrolled } from "../src/state/detail.ts";
import { Lines, spread } from "./Lines.tsx";

export interface TextPaneProps {
  readonly text: Scrolled;
  readonly width: number;
  readonly height: number;
}

/** Text with a scroll bar in its right margin when there is more than fits. */
export function TextPane({ text: { lines, start }, width, height }: TextPaneProps): ReactElement {
  const inSight = lines.slice(start, start + height).map((line) => [span(" "), ...line]);
  if (lines.length <= height) return <Lines lines={inSight} width={width} height={height} />;
  const thumb = Math.max(1, Math.floor((height * height) / lines.length));
  const top = Math.round((start / (lines.length - height)) * (height - thumb));
  const withBar = inSight.map((line, row) =>
    row >= top && row < top + thumb ? spread(line, [span("▐", "rule")], width) : line,
  );
  return <Lines lines={withBar} width={width} height={height} />;
}
