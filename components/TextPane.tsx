import type { ReactElement } from "react";
import type { Scrolled } from "../src/explorer/state/detail.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { Lines, spread } from "./Lines.tsx";

interface Props {
  readonly text: Scrolled;
  readonly width: number;
  readonly height: number;
  /** Takes the last line while there is more below. */
  readonly more?: Line;
}

/** Text with a scroll bar in its right margin when there is more than fits. */
export function TextPane({ text: { lines, start }, width, height, more }: Props): ReactElement {
  const inSight = lines.slice(start, start + height).map((line) => [span(" "), ...line]);
  if (lines.length <= height) return <Lines lines={inSight} width={width} height={height} />;
  if (more && height > 3 && start + height < lines.length) inSight[height - 1] = [span(" "), ...more];
  const thumb = Math.max(1, Math.floor((height * height) / lines.length));
  const top = Math.round((start / (lines.length - height)) * (height - thumb));
  const withBar = inSight.map((line, row) =>
    row >= top && row < top + thumb ? spread(line, [span("▐", "rule")], width) : line,
  );
  return <Lines lines={withBar} width={width} height={height} />;
}
