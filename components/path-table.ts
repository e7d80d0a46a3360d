// Paths beside their summaries, as search hits and bookmarks are listed.
import { namesHosts } from "../src/shared/selectors/selector.ts";
import { type Line, type Span, span } from "../src/shared/text/styled.ts";
import { lineWidth, textWidth, truncateLine } from "../src/shared/text/width.ts";
import { blanks } from "./Lines.tsx";

export type Entry = readonly [path: Line, summary: Line, mark?: Span];

/** A long name leaves its summary out, rather than show less of it than this. */
const LEAST_SUMMARY = 12;
const STEP = /"(?:[^"\\]|\\.)*"|[^."]+/g;

function slice(line: Line, from: number, to = Number.POSITIVE_INFINITY): Line {
  let end = 0;
  return line.map(({ text, role }) => {
    const start = end;
    end += text.length;
    return span(text.slice(Math.max(0, from - start), Math.max(0, to - start)), role);
  });
}

/**
 * Leaves out whole steps before a path's name until it is `wanted` wide, or `most` wide with its last three steps or
 * fewer. The name of a flake's host stays while there is room, since it tells hits apart.
 */
function shorten(path: Line, wanted: number, most: number): Line {
  if (lineWidth(path) <= wanted) return path;
  const text = path.map((piece) => piece.text).join("");
  const steps = [...text.matchAll(STEP)];
  const host = steps.length > 3 && namesHosts(steps[0][0]) ? steps[1] : undefined;
  const lead = host ? slice(path, host.index, host.index + host[0].length) : [];
  const widthFrom = (at: number): number => textWidth(text.slice(steps[at].index)) + Math.min(1, at);
  const spare = /<\w+>/.exec(text)?.[0].length ?? 0;
  const isShort = (at: number): boolean => at >= steps.length - 3;
  const fits = (at: number): boolean =>
    isShort(at) ? widthFrom(at) <= most - spare : widthFrom(at) + lineWidth(lead) <= wanted;
  const found = steps.findIndex((_, at) => at >= (host ? 3 : 0) && fits(at));
  const first = found < 0 ? steps.length - 1 : found;
  if (first <= 0) return path;
  const hasRoom = widthFrom(first) + lineWidth(lead) <= most;
  // Without its placeholder, a template would pass for a value.
  const placeholder = steps.slice(0, first).find(([step]) => /^"?(<.*>|\*)"?$/.test(step))?.[0];
  const start = placeholder ? [span(placeholder, "dim")] : hasRoom ? lead : [];
  return [...start, span("…", "dim"), ...slice(path, steps[first].index)];
}

/** Two columns, the first as wide as its entries need, up to three fifths of the pane. */
export function pathTable(entries: readonly Entry[], width: number): Line[] {
  const widest = Math.floor(width * 0.6);
  const paths = entries.map(([path]) => shorten(path, Math.max(widest, width - 6 - 2 * LEAST_SUMMARY), width - 4));
  const column = Math.min(Math.max(...paths.map(lineWidth)), widest);
  return entries.map(([, summary, mark = span(" ")], at) => {
    const path = paths[at];
    const start = [mark, ...path, ...blanks(Math.max(2, column + 2 - lineWidth(path)))];
    const isCrowdedOut = lineWidth(path) > column && width - 3 - lineWidth(start) < LEAST_SUMMARY;
    return truncateLine(isCrowdedOut ? [mark, ...path] : [...start, ...summary], width - 3);
  });
}
