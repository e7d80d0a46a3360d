import { counted } from "../text/count.ts";
import { escapeText } from "../text/escape.ts";
import type { Progress } from "./types.ts";

/** `detail` is a download's progress, or the cause of a failure. */
export function describeProgress(
  phase: Progress["phase"],
  fraction: number,
  entries: number,
  detail?: string,
): Progress {
  const paths = counted(entries, "path");
  const percent = `${Math.floor(fraction * 100)}%`;
  const text = {
    opening: "opening the index",
    names: `indexing names, ${paths}`,
    descriptions: `indexing descriptions ${percent}, ${paths}`,
    done: paths,
    failed: "search failed",
  }[phase];
  return { phase, fraction, entries, text: detail === undefined ? text : `${text}: ${escapeText(detail)}` };
}
