// A list's items have no positions. To find the line of one, its name is looked for in the text.

import type { Location, SourceFile } from "../../../evaluator/base/sources.ts";

const indentOf = (text: string): number => text.search(/\S/);

function locateIn(file: SourceFile, line: number, index: number): Location {
  let offset = 0;
  for (let passed = 1; passed < line; passed++) offset = file.bytes.indexOf(10, offset) + 1;
  return file.locate(offset + index);
}

function mentionOn(file: SourceFile, line: number, words: readonly string[]): Location | undefined {
  const code = file.line(line).replace(/#.*/, "");
  const found = [...code.matchAll(/[A-Za-z_][\w'+-]*/g)].find(([word]) => words.includes(word));
  return found && locateIn(file, line, found.index);
}

/** In the binding that starts at `at`, which is taken to end where its indentation does. */
export function mentionIn({ file, line }: Location, words: readonly string[]): Location | undefined {
  const indent = indentOf(file.line(line));
  for (let next = line; next <= file.lineCount; next++) {
    const text = file.line(next);
    if (next > line && indentOf(text) >= 0 && indentOf(text) <= indent && !/^\s*[\])}+]/.test(text)) break;
    const found = mentionOn(file, next, words);
    if (found) return found;
  }
  return undefined;
}

/** Anywhere in the file: the first from `at` on, or else the last before it. */
export function mentionNear({ file, line }: Location, words: readonly string[]): Location | undefined {
  const lines = Array.from({ length: file.lineCount }, (_, index) => index + 1);
  const order = [...lines.slice(line - 1), ...lines.slice(0, line - 1).reverse()];
  return order.map((next) => mentionOn(file, next, words)).find(Boolean);
}
