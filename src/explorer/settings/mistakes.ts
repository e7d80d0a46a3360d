import { editDistance } from "../../../evaluator/base/distance.ts";

/** `path` is the TOML key that it is about. */
export class Mistake extends Error {
  constructor(
    message: string,
    readonly path: readonly string[],
    /** The text to look for at that key, where its value takes several lines. */
    readonly word?: string,
  ) {
    super(message);
  }
}

function nearest(word: string, valid: readonly string[]): string {
  const folded = word.slice(0, 60).toLowerCase();
  const distances = valid.map((other) => editDistance(folded, other.toLowerCase()));
  return valid[distances.indexOf(Math.min(...distances))];
}

export const unknown = (what: string, word: string, valid: readonly string[], path: readonly string[]): Mistake =>
  new Mistake(`unknown ${what} '${word}'; did you mean '${nearest(word, valid)}'?`, path, word);

/** The TOML reader keeps no positions, so this finds each part of the key after the one before. */
export function lineOf(text: string, { path, word }: Mistake): number {
  const code = text.replace(/^\s*#.*$/gm, (comment) => comment.replace(/[^\n]/g, " "));
  let offset = 0;
  for (const name of path) {
    const key = new RegExp(`(?<=^|[\\s[{.,"'])${name.replace(/[^\w\s]/g, "\\$&")}["']?\\s*[=.\\]]`, "gm");
    key.lastIndex = offset;
    offset = key.exec(code)?.index ?? offset;
  }
  if (word !== undefined) offset = Math.max(offset, code.indexOf(word, offset));
  return code.slice(0, offset).split("\n").length;
}
