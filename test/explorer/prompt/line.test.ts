import { expect, test } from "vitest";
import { EDITS, lineOf } from "../../../src/explorer/prompt/line.ts";

/** `|` stands for the caret. */
function edit(before, ...edits) {
  const { text, caret } = edits.reduce(
    (line, name) => EDITS[name](line),
    lineOf(before.replace("|", ""), before.indexOf("|")),
  );
  return `${text.slice(0, caret)}|${text.slice(caret)}`;
}

test.each([
  ["a😀|", ["charLeft"], "a|😀"],
  ["|e\u0301x", ["charRight"], "e\u0301|x"],
  ["|", ["charLeft", "deleteLeft", "deleteRight", "charRight"], "|"],
  ["a😀|b", ["deleteLeft"], "a|b"],
  ["lib.strings.|", ["wordLeft"], "lib.|strings."],
  ["lib|.strings.x", ["wordRight"], "lib.strings|.x"],
  ["lib.strings|", ["killWordLeft"], "lib.|"],
  ["a| b c", ["killWordRight"], "a| c"],
  ["ab|cd", ["killToStart", "lineEnd", "yank"], "cdab|"],
  ["ab|cd", ["killToEnd", "lineStart", "yank"], "cd|ab"],
])("%s with %j gives %s", (before, edits, after) => {
  expect(edit(before, ...edits)).toBe(after);
});
