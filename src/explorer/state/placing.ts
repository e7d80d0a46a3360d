// Where rows stand in the list pane: how far each is indented, and which ancestors are pinned over the first ones.
import { stepLabel } from "../../shared/selectors/format.ts";
import { escapeText } from "../../shared/text/escape.ts";
import { textWidth } from "../../shared/text/width.ts";
import { activeFilter } from "./filter.ts";
import { layoutOf } from "./layout.ts";
import { drawsTop } from "./outline.ts";
import { lineage, type Row } from "./row.ts";
import type { State } from "./state.ts";

export const CRUMB = " › ";
/** The cursor's bar, the mark and the right margin. */
const MARGINS = 4;
/** What a name, a preview and a type need. Beyond that, indentation is welcome. */
const ROOM_FOR_ROW = 56;

export function labelOf({ given, selector }: Row): string {
  const step = selector.steps.at(-1);
  return escapeText(given?.label.text ?? (step ? stepLabel(step) : (selector.origin?.text ?? "")));
}

/** Fills lines from the last one up, so that the nearest ancestors are the ones that stay. */
function inLines(ancestors: readonly Row[], width: number): Row[][] {
  const lines: Row[][] = [];
  let room = 0;
  for (const row of ancestors.toReversed()) {
    const needed = textWidth(labelOf(row)) + CRUMB.length;
    if (needed > room) {
      lines.unshift([]);
      room = width;
    }
    lines[0].unshift(row);
    room -= needed;
  }
  return lines;
}

export interface Placing {
  /** The cursor's ancestors that are out of sight, a few to a line. These lines cover the first rows. */
  readonly pinned: readonly (readonly Row[])[];
  /** Whether there are still more of them. */
  readonly isCut: boolean;
  /** In cells. */
  indentOf(row: Row): number;
}

function pin(state: State, rows: readonly Row[], width: number): Pick<Placing, "pinned" | "isCut"> {
  const { cursor, top } = state.view;
  const ancestors = lineage(cursor)
    .slice(top.depth + (drawsTop(state) ? 0 : 1), -1)
    .filter((row) => labelOf(row) !== "" && (row.given || !row.node));
  const most = Math.min(
    rows.findIndex(({ key }) => key === cursor.key),
    Math.floor(rows.length / 6),
  );
  for (let covered = 0; ; covered++) {
    const inSight = new Set(rows.slice(covered).map(({ key }) => key));
    const lines = inLines(
      ancestors.filter(({ key }) => !inSight.has(key)),
      width,
    );
    if (lines.length <= covered || covered >= most) {
      return { pinned: covered === 0 ? [] : lines.slice(-covered), isCut: lines.length > covered };
    }
  }
}

/** Indentation starts at the shallowest row in sight, and gives way further where the cursor is still deep. */
export function placingOf(state: State, rows: readonly Row[]): Placing {
  const width = layoutOf(state.size).list.width - MARGINS;
  const { pinned, isCut } = activeFilter(state) ? { pinned: [], isCut: false } : pin(state, rows, width);
  const depths = rows.slice(pinned.length).map(({ depth }) => depth);
  const [least, most] = [Math.min(...depths), Math.max(...depths)];
  const room = Math.max(Math.floor(width / 5), width - ROOM_FOR_ROW);
  const step = 2 * (most - least) <= room ? 2 : 1;
  const start = Math.max(least, Math.min(most, state.view.cursor.depth) - room);
  return { pinned, isCut, indentOf: ({ depth }) => Math.min(2 * room, step * Math.max(0, depth - start)) };
}
