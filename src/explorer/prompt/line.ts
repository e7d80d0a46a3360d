// One line of editable text, with the keys that readline made familiar.

export interface EditLine {
  readonly text: string;
  /** An offset into `text`, never inside a surrogate pair. */
  readonly caret: number;
  /** What the last kill removed, for ^y. */
  readonly killed: string;
}

export const lineOf = (text: string, caret = text.length): EditLine => ({ text, caret, killed: "" });

const before = (line: EditLine, pattern: RegExp): number =>
  // Looking at the tail only keeps a key cheap after a huge paste.
  line.caret - (pattern.exec(line.text.slice(Math.max(0, line.caret - 500), line.caret))?.[0].length ?? 0);
const after = (line: EditLine, pattern: RegExp): number =>
  line.caret + (pattern.exec(line.text.slice(line.caret))?.[0].length ?? 0);

const charLeft = (line: EditLine): number => before(line, /\P{M}\p{M}*$/u);
const charRight = (line: EditLine): number => after(line, /^.\p{M}*/su);
const wordLeft = (line: EditLine): number => before(line, /[\p{L}\p{N}_]*[^\p{L}\p{N}_]*$/u);
const wordRight = (line: EditLine): number => after(line, /^[^\p{L}\p{N}_]*[\p{L}\p{N}_]*/u);

export function replaceRange(line: EditLine, from: number, to: number, text: string): EditLine {
  return { ...line, text: line.text.slice(0, from) + text + line.text.slice(to), caret: from + text.length };
}

export const insert = (line: EditLine, text: string): EditLine => replaceRange(line, line.caret, line.caret, text);

function kill(line: EditLine, from: number, to: number): EditLine {
  return from === to ? line : { ...replaceRange(line, from, to, ""), killed: line.text.slice(from, to) };
}

export const EDITS = {
  charLeft: (line) => ({ ...line, caret: charLeft(line) }),
  charRight: (line) => ({ ...line, caret: charRight(line) }),
  wordLeft: (line) => ({ ...line, caret: wordLeft(line) }),
  wordRight: (line) => ({ ...line, caret: wordRight(line) }),
  lineStart: (line) => ({ ...line, caret: 0 }),
  lineEnd: (line) => ({ ...line, caret: line.text.length }),
  deleteLeft: (line) => replaceRange(line, charLeft(line), line.caret, ""),
  deleteRight: (line) => replaceRange(line, line.caret, charRight(line), ""),
  killWordLeft: (line) => kill(line, wordLeft(line), line.caret),
  killWordRight: (line) => kill(line, line.caret, wordRight(line)),
  killToStart: (line) => kill(line, 0, line.caret),
  killToEnd: (line) => kill(line, line.caret, line.text.length),
  yank: (line) => insert(line, line.killed),
} satisfies Record<string, (line: EditLine) => EditLine>;

export type Edit = keyof typeof EDITS;
