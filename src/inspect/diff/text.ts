// Compares strings: by line when they have lines, and otherwise by word.
import { counted } from "../../shared/text/count.ts";
import { align } from "./align.ts";
import { both, type Sides, type Verdict } from "./pair.ts";

export interface DiffLine {
  /** A "fold" stands for equal lines that are left out. */
  readonly change: "same" | "added" | "removed" | "fold";
  readonly text: string;
}

export const LINE_SIGNS = { same: " ", added: "+", removed: "-", fold: "⋮" } as const;

const STORE_HASH = /(?<=\/nix\/store\/)[0-9a-z]{32}(?=-)/g;
export const STORE_PATH = /\/nix\/store\/[0-9a-z]{32}-[\w+.?=-]+/g;
/** A store path up to its name, with a hash that nothing has. */
export const BLANK_STEM = `/nix/store/${"0".repeat(32)}-`;
const LONG_LINE = 120;
const SHARED_CONTEXT = 30;
const SHORT_TEXT = 60;
const NAMED_WORDS_LENGTH = 160;

export const withoutHashes = (text: string): string => text.replace(STORE_HASH, "…");

/** Cuts what two long lines share at their start and at their end. */
function aroundDifference(lines: Sides<string>): Sides<string> {
  if (lines.some((line) => line.length <= LONG_LINE)) return lines;
  const [left, right] = both(lines, (line) => [...line]);
  const shorter = Math.min(left.length, right.length);
  let start = 0;
  let end = 0;
  while (start < shorter && left[start] === right[start]) start++;
  while (start + end < shorter && left.at(-1 - end) === right.at(-1 - end)) end++;
  const [before, after] = both([start, end], (shared) => Math.max(0, shared - SHARED_CONTEXT));
  return both(
    [left, right],
    (chars) => (before ? "…" : "") + chars.slice(before, chars.length - after).join("") + (after ? "…" : ""),
  );
}

/** With `context` equal lines around each change. */
export function diffLines(texts: Sides<string>, context: number): DiffLine[] {
  const bothEnd = texts.every((text) => text.endsWith("\n") || text === "");
  const [left, right] = both(texts, (text) => (bothEnd ? text.split("\n").slice(0, -1) : text.split("\n")));
  const lines: DiffLine[] = [];
  const add = (change: DiffLine["change"], added: readonly string[]): void => {
    for (const text of added) lines.push({ change, text });
  };
  const addEqual = (from: number, to: number, first: number, last: number): void => {
    const hidden = to - from - first - last;
    if (hidden <= 1) add("same", left.slice(from, to));
    else {
      add("same", left.slice(from, from + first));
      add("fold", [counted(hidden, "equal line")]);
      add("same", left.slice(to - last, to));
    }
  };
  let done = 0;
  for (const gap of align(left, right)) {
    addEqual(done, gap.left, lines.length === 0 ? 0 : context, context);
    const [removed, added] = [left.slice(gap.left, gap.leftEnd), right.slice(gap.right, gap.rightEnd)];
    for (let at = 0; removed.length === added.length && at < added.length; at++) {
      [removed[at], added[at]] = aroundDifference([removed[at], added[at]]);
    }
    add("removed", removed);
    add("added", added);
    done = gap.leftEnd;
  }
  addEqual(done, left.length, context, 0);
  return lines;
}

function changedPieces(pieces: Sides<string[]>): Sides<string[]> {
  const gaps = align(...pieces);
  return [
    gaps.flatMap((gap) => pieces[0].slice(gap.left, gap.leftEnd)),
    gaps.flatMap((gap) => pieces[1].slice(gap.right, gap.rightEnd)),
  ];
}

function tally(removed: readonly string[], added: readonly string[], noun: string): string {
  if (removed.length === 0) return `${counted(added.length, noun)} added`;
  return `${counted(removed.length, noun)} removed${added.length > 0 ? `, ${added.length} added` : ""}`;
}

/** For long texts of one line, such as flags. A few changed words are named; more are shown a word a line. */
function wordVerdict(texts: Sides<string>): Verdict {
  const words = both(texts, (text) => text.split(/ |:(?=\/)/).filter((word) => word !== ""));
  const [removed, added] = changedPieces(words);
  const [gone, come] = [removed.join(" "), added.join(" ")];
  if (gone === "" && come === "") return { change: "changed", summary: "differs in its separators" };
  if (gone.length + come.length > NAMED_WORDS_LENGTH) {
    return { change: "changed", summary: tally(removed, added, "word"), texts: both(words, (side) => side.join("\n")) };
  }
  if (gone === come) return { change: "changed", summary: `${come} moved` };
  return {
    change: "changed",
    summary: gone === "" ? `with ${come}` : come === "" ? `without ${gone}` : `${gone} → ${come}`,
  };
}

/** For two texts that differ. Store hashes are hidden unless nothing else differs. */
export function textVerdict(full: Sides<string>): Verdict {
  const texts = both(full, withoutHashes);
  if (texts[0] === texts[1]) {
    const [, paths] = changedPieces(both(full, (text) => text.match(/\/nix\/store\/[\w+.?=-]+/g) ?? []));
    const names = [...new Set(paths.map((path) => path.replace(/^[^-]*-/, "")))];
    const more = names.length > 3 ? ` and ${names.length - 3} more` : "";
    return { change: "changed", summary: `another build of ${names.slice(0, 3).join(", ")}${more}` };
  }
  if (texts.some((text) => text.includes("\n"))) {
    const [removed, added] = changedPieces(both(texts, (text) => text.split("\n")));
    return { change: "changed", summary: tally(removed, added, "line"), texts };
  }
  return texts.every((text) => text.length <= SHORT_TEXT) ? { change: "changed" } : wordVerdict(texts);
}
