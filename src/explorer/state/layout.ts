// Where the parts of the screen are. From the top: the header, the body, the message line and the selector.
import type { Size } from "../terminal/device.ts";

interface Area {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

interface Layout {
  readonly body: Area;
  /** The tree, or a list that stands in for it. */
  readonly list: Area;
  /** Beside the list or below it, after a rule; absent in a small window. */
  readonly detail?: Area;
}

const BESIDE_FROM_COLUMNS = 80;
const BELOW_FROM_ROWS = 16;

export function layoutOf({ columns, rows }: Size): Layout {
  const body = { x: 0, y: 1, width: columns, height: Math.max(1, rows - 3) };
  if (columns >= BESIDE_FROM_COLUMNS) {
    const width = Math.max(44, Math.min(90, Math.floor(columns / 2)));
    return { body, list: { ...body, width }, detail: { ...body, x: width + 1, width: columns - width - 1 } };
  }
  if (rows < BELOW_FROM_ROWS) return { body, list: body };
  const height = Math.ceil(body.height * 0.55);
  return {
    body,
    list: { ...body, height },
    detail: { ...body, y: body.y + height + 1, height: body.height - height - 1 },
  };
}

export const contains = (area: Area | undefined, x: number, y: number): boolean =>
  area !== undefined && x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height;

/** Text keeps one cell from each side of its pane. */
export const textWidthOf = (area: Area): number => Math.max(1, area.width - 2);

/** The first item to show of a list that keeps `chosen` near its middle. */
export const windowStart = (chosen: number, count: number, height: number): number =>
  Math.max(0, Math.min(chosen - (height >> 1), count - height));
