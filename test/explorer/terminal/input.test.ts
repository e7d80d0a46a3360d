import fc from "fast-check";
import { expect, test } from "vitest";
import { InputDecoder } from "../../../src/explorer/terminal/input.ts";

function decode(...chunks) {
  const decoder = new InputDecoder();
  return [...chunks.flatMap((chunk) => decoder.feed(chunk)), ...decoder.flush()];
}
const keys = (...chunks) => decode(...chunks).map((input) => input.key);

test.each([
  ["ab\r", ["a", "b", "enter"]],
  ["é日😀", ["é", "日", "😀"]],
  ["\x03\x10\x7f\b\t\n", ["ctrl+c", "ctrl+p", "backspace", "backspace", "tab", "enter"]],
  ["\x1b[A\x1bOB\x1b[1;5C\x1b[1;2A\x1b[Z", ["up", "down", "ctrl+right", "shift+up", "shift+tab"]],
  ["\x1b[1~\x1b[F\x1b[3~\x1b[5~\x1b[6~", ["home", "end", "delete", "pageup", "pagedown"]],
  ["\x1bb\x1b\x7f", ["alt+b", "alt+backspace"]],
  ["\x1b", ["escape"]],
  ["\x1bj\x1b\x1b[B", ["escape", "j", "escape", "down"]],
  ["\x1b[", ["escape", "["]],
  ["\x1b[29;5~\x1bOP\x1b[[A\x1b[I\x1b[97;9u\x1bP>|xterm\x1b\\\0j", ["j"]],
])("decodes %j", (text, expected) => {
  expect(keys(text)).toEqual(expected);
});

test("a paste is one piece of text, whatever it holds", () => {
  expect(decode("\x1b[200~q\r\x1b[A", "\x03\x1b[201~j")).toEqual([
    { kind: "paste", text: "q\r\x1b[A\x03" },
    { kind: "key", key: "j" },
  ]);
});

test("decodes clicks and the wheel, and drops releases and other buttons", () => {
  expect(decode("\x1b[<0;5;3M\x1b[<0;5;3m\x1b[<2;1;1M\x1b[<65;200;2M\x1b[M`!!")).toEqual([
    { kind: "click", x: 4, y: 2 },
    { kind: "wheel", x: 199, y: 1, by: 1 },
    { kind: "wheel", x: 0, y: 0, by: -1 },
  ]);
});

test("reads the background colour", () => {
  expect(decode("\x1b]11;rgb:ffff/fafa/f0f0\x1b\\\x1b]11;rgb:1e/1e/2e\x07")).toEqual([
    { kind: "background", light: true },
    { kind: "background", light: false },
  ]);
});

test("where the chunks end makes no difference", () => {
  const piece = fc.constantFrom(
    "j",
    "\r",
    "\x1b[B",
    "\x1bOA",
    "\x1b[<0;9;9M",
    "\x1b[200~x\x1b[201~",
    "\x1b]11;rgb:0/0/0\x07",
    "\x1b[29;5~",
  );
  const property = fc.property(fc.array(piece), (pieces) => {
    expect(decode(...pieces.join(""))).toEqual(decode(pieces.join("")));
  });
  fc.assert(property, { seed: 1 });
});
