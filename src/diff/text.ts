// Compares strings: by line when they have lines, and otherwise by word.
import { counted } from "../describe/count.ts";
import { align } from "./align.ts";
import { both, type Sides, type Verdict } from "./pair.ts";

export interface DiffLine {
  /** A "fold" stands for equal lines that are left out. */
  readonly change: "same" | "added" | "removed" | "fold";
  readonly text: string;
}

export const LINE_SIGNS = { same: " ", added: "+", removed: "-", fold: "⋮" } as const;

const STORE_HASH = /(?<=\/nix\/store\/)[0-9a-z]{32}(?=-)/g;
const SHORT_TEXT = 60;
const MAX_WORDS = 8;

export const withoutHashes = (text: string): string => text.replace(STORE_HASH, "…");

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
    add("removed", left.slice(gap.left, gap.leftEnd));
    add("added", right.slice(gap.right, gap.rightEnd));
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

function wordSummary(texts: Sides<string>): string {
  const [removed, added] = changedPieces(both(texts, (text) => text.split(" ").filter((word) => word !== "")));
  const words = [...removed.map((word) => `-${word}`), ...added.map((word) => `+${word}`)];
  if (words.length === 0) return "differs in spaces";
  if (words.length > MAX_WORDS) return `${counted(removed.length, "word")} removed, ${added.length} added`;
  const list = (verb: string, some: string[]): string[] => (some.length === 0 ? [] : [`${verb} ${some.join(" ")}`]);
  if (removed.length > 0 && added.length > 0) return `${removed.join(" ")} → ${added.join(" ")}`;
  return [...list("without", removed), ...list("with", added)].join("");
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
    return { change: "changed", summary: `${counted(removed.length, "line")} removed, ${added.length} added`, texts };
  }
  if (texts.every((text) => text.length <= SHORT_TEXT)) return { change: "changed" };
  const summary = wordSummary(texts);
  const isTold = !/^\d[\d,]* words? removed/.test(summary);
  return { change: "changed", summary, texts: isTold ? undefined : both(texts, (text) => text.replaceAll(" ", "\n")) };
}
