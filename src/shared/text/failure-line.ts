// A failure on one line. Its place and its suggestion come last, and are the last to be cut.
import { textWidth, truncate, truncateMiddle } from "./width.ts";

const MIN_SUMMARY = 16;
const ENDING = /^(.*?)( at (?:(?! at ).)+:\d+)?([.,] [Dd]id you mean .*)?$/s;

export function failureLine(summary: string, place: string | undefined, hint: string | undefined): string {
  const start = place === undefined && hint === undefined ? summary : summary.replace(/[.:]$/, "");
  return start + (place === undefined ? "" : ` at ${place}`) + (hint === undefined ? "" : `. ${hint}`);
}

/** Cuts the summary first, then the folders of the place, and then all but the first suggestion. */
export function fitFailure(line: string, width: number): string {
  if (textWidth(line) <= width) return line;
  const [, summary, place = "", hint = ""] = ENDING.exec(line) as RegExpExecArray;
  const file = place.replace(/^ at .*\//, " at …/");
  const first = hint.replace(/(?:one of )?([^\s,]+?)(?:,| or) .*/, "$1?");
  const endings = [place + hint, file + hint, file + first];
  const ending = endings.find((each) => textWidth(each) + MIN_SUMMARY <= width) ?? file + first;
  const room = width - textWidth(ending);
  return room > 0 ? truncate(summary, room) + ending : truncateMiddle(ending.trimStart(), width);
}
