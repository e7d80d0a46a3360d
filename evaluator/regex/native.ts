// Hands a pattern to V8 where that gives libstdc++'s answer, and gives it soon.
//
// Both engines backtrack in the same order. They differ in three ways, each ruled out here: JavaScript refuses an empty
// iteration; it clears a loop's groups on each iteration; and in a search it takes the first side of `|` that matches,
// not the longest. V8 cannot be interrupted, so it only gets text short enough that its worst case is brief.
import { type ByteSet, type Captures, canBeEmpty, type Pattern, type Pieces, type RegexNode } from "./tree.ts";

const PATH_BUDGET = 1 << 22;
/** V8's backtracking stack is limited, and so is the size of its programs. */
const LONGEST_TEXT = 1 << 16;
const LONGEST_SOURCE = 1 << 13;

function childrenOf(node: RegexNode): readonly RegexNode[] {
  if ("parts" in node) return node.parts;
  return "body" in node ? [node.body] : [];
}

function hasGroup(node: RegexNode): boolean {
  return node.kind === "group" || childrenOf(node).some(hasGroup);
}

/** Whether every path through the node sets all of its groups. */
function setsAllGroups(node: RegexNode): boolean {
  if (node.kind === "choice" || (node.kind === "repeat" && node.min === 0)) return !hasGroup(node);
  return childrenOf(node).every(setsAllGroups);
}

function loopsAgree(node: RegexNode): boolean {
  if (node.kind === "repeat" && (canBeEmpty(node.body) || (node.max > 1 && !setsAllGroups(node.body)))) return false;
  return childrenOf(node).every(loopsAgree);
}

/** The sets from which a match of the node can take its first byte. */
function firstBytes(node: RegexNode): ByteSet[] {
  if (node.kind === "byte") return [node.set];
  const children = childrenOf(node);
  const solid = node.kind === "sequence" ? children.findIndex((part: RegexNode) => !canBeEmpty(part)) : -1;
  return (solid < 0 ? children : children.slice(0, solid + 1)).flatMap(firstBytes);
}

/** Whether the next byte alone tells which side of a choice can match. */
function isDecided(choice: RegexNode): boolean {
  if (canBeEmpty(choice)) return false;
  const claimedBy = new Map<number, RegexNode>();
  for (const side of childrenOf(choice)) {
    for (const set of firstBytes(side)) {
      for (let byte = set.indexOf(1); byte >= 0; byte = set.indexOf(1, byte + 1)) {
        if ((claimedBy.get(byte) ?? side) !== side) return false;
        claimedBy.set(byte, side);
      }
    }
  }
  return true;
}

function choicesAgree(node: RegexNode): boolean {
  return (node.kind !== "choice" || isDecided(node)) && childrenOf(node).every(choicesAgree);
}

/** At most how many ways there are through the node, on text of the given length. */
function pathCount(node: RegexNode, length: number): number {
  const counts = childrenOf(node).map((child: RegexNode) => pathCount(child, length));
  if (node.kind === "choice") return counts.reduce((sum: number, count: number) => sum + count);
  if (node.kind !== "repeat") return counts.reduce((product: number, count: number) => product * count, 1);
  const most = Math.min(node.max, length);
  return (Math.max(most - node.min, 0) + 1) * counts[0] ** most;
}

function byteSource(byte: number): string {
  return `\\x${byte.toString(16).padStart(2, "0")}`;
}

function setSource(set: ByteSet): string {
  let ranges = "";
  for (let first = set.indexOf(1); first >= 0; ) {
    const gap = set.indexOf(0, first);
    const last = gap < 0 ? 255 : gap - 1;
    ranges += last === first ? byteSource(first) : `${byteSource(first)}-${byteSource(last)}`;
    first = set.indexOf(1, last + 1);
  }
  return ranges.length === 4 ? ranges : `[${ranges}]`;
}

function sourceOf(node: RegexNode): string {
  switch (node.kind) {
    case "byte":
      return setSource(node.set);
    case "start":
      return "^";
    case "end":
      return "$";
    case "sequence":
      return node.parts.map(sourceOf).join("");
    case "choice":
      return node.parts.map(sourceOf).join("|");
    case "group":
      return `(${sourceOf(node.body)})`;
    case "repeat":
      return `(?:${sourceOf(node.body)}){${node.min},${node.max === Infinity ? "" : node.max}}`;
  }
}

function capturesOf(found: RegExpExecArray): Captures {
  const captures: Captures = [];
  for (let i = 1; i < found.length; i++) captures.push(found[i] ?? null);
  return captures;
}

/** A pattern translated for one use: to match a whole text, or to split it. */
export class NativeRegex {
  /** The longest text that it may be given; -1 when the pattern is not for V8 at all. */
  readonly limit: number = -1;
  private readonly regexp: RegExp = /$^/;

  constructor({ root }: Pattern, use: "match" | "split") {
    if (!loopsAgree(root) || (use === "split" && (canBeEmpty(root) || !choicesAgree(root)))) return;
    const source = sourceOf(root);
    if (source.length > LONGEST_SOURCE) return;
    this.regexp = use === "match" ? new RegExp(`^(?:${source})$`) : new RegExp(source, "g");
    let length = LONGEST_TEXT;
    while (length > 0 && !(pathCount(root, length) * (use === "split" ? length : 1) <= PATH_BUDGET)) length >>= 1;
    if (length > 0) this.limit = length;
  }

  match(text: string): Captures | null {
    const found = this.regexp.exec(text);
    return found === null ? null : capturesOf(found);
  }

  split(text: string): Pieces {
    const { regexp } = this;
    const pieces: Pieces = [];
    let pieceStart = 0;
    regexp.lastIndex = 0;
    for (let found = regexp.exec(text); found !== null; found = regexp.exec(text)) {
      pieces.push(text.slice(pieceStart, found.index), capturesOf(found));
      pieceStart = regexp.lastIndex;
    }
    pieces.push(text.slice(pieceStart));
    return pieces;
  }
}
