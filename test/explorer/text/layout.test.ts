import fc from "fast-check";
import stringWidth from "string-width";
import { expect, test } from "vitest";
import { layoutCard } from "../../../src/explorer/text/layout.ts";
import { escapeBytes } from "../../../src/shared/text/escape.ts";
import { highlightNix } from "../../../src/shared/text/highlight.ts";
import { span } from "../../../src/shared/text/styled.ts";
import { textWidth, truncate, truncateMiddle } from "../../../src/shared/text/width.ts";

const plain = (line) => line.map(({ text }) => text).join("");
const draw = (width, ...blocks) => layoutCard({ blocks }, width).map((line) => plain(line).trimEnd());

test("control bytes, overrides and bytes that are not UTF-8 are spelled out", () => {
  expect(escapeBytes("\x1b[2J\n\xc3\xa9\xff\xc2\x9b\xe2\x80\xae")).toBe("\\x1b[2J\\né\\xff\\x9b\\u202e");
});

test("cutting counts cells and keeps characters whole", () => {
  expect(truncate("日本語です", 6)).toBe("日本…");
  expect(truncate("e\u0301e\u0301", 2)).toBe("e\u0301e\u0301");
  expect(truncateMiddle("abcdefghij", 7)).toBe("abc…hij");
  expect(truncateMiddle("abc", 3)).toBe("abc");
});

test("widths are those of string-width", () => {
  const pieces = ["a", " ", "日", "한", "\u1112\u1161\u11ab", "e\u0301", "👩‍👩‍👧", "👍🏽", "🇯🇵", "❤️", "1️⃣", "ก็", "…"];
  const texts = fc.array(fc.constantFrom(...pieces)).map((parts) => parts.join(""));
  fc.assert(
    fc.property(texts, (text) => textWidth(text) === stringWidth(text)),
    { seed: 1 },
  );
});

test("text wraps at spaces, keeps its indentation, and breaks only words that cannot fit", () => {
  const spans = [span("one two three\n  four five six\nabcdefghijklm")];
  expect(draw(11, { kind: "text", spans })).toEqual(["one two", "three", "  four five", "  six", "abcdefghijk", "lm"]);
});

test("fields line up", () => {
  const fields = [
    { label: "a", value: [span("one two three four five six")] },
    { label: "long", value: [span("x")] },
  ];
  expect(draw(26, { kind: "fields", fields })).toEqual(["a     one two three four", "      five six", "long  x"]);
});

test("a nixpkgs doc comment is rendered", () => {
  const text = [
    "Adds *one*,\nsee {option}`a.b` &amp; [this](https://x.org).",
    "# Inputs {#anchor}",
    "`x`",
    ": 1\\. The number",
    "# Examples\n:::{.example}\n## Usage",
    "```nix\ninc 1\n=> 2\n```",
    ":::",
    "::: {.note}\n- a\n- b\n:::",
  ].join("\n\n");
  expect(draw(60, { kind: "markdown", text }).join("\n")).toBe(
    "Adds one, see a.b & this (https://x.org).\n\nInputs\nx\n  1. The number\n\nExamples\nUsage\n  inc 1\n  => 2\n\nNote:\n\n• a\n• b",
  );
});

test("highlighting follows strings and interpolation into an excerpt", () => {
  const source = "x = ''\n  if ''${a} ${if b then { } else 1} #\n''; # end";
  const [first, second] = highlightNix(source, source.indexOf("  if"));
  expect(first.filter(({ role }) => role === "string").map(({ text }) => text)).toEqual(["  if ''${a} ", " #"]);
  expect(first.filter(({ role }) => role === "keyword").map(({ text }) => text)).toEqual(["${if", "then", "else", "}"]);
  expect(second.at(-1)).toEqual(span("# end", "comment"));
});

test("whatever a card holds, its lines fit and hold no control character", () => {
  const pieces = [
    "\n",
    "\t",
    "\x1b",
    " ",
    "日",
    "👩‍👩‍👧",
    "word",
    "`",
    "```",
    "# ",
    "- ",
    ": ",
    "> ",
    '"',
    "''",
    "${",
    "|",
  ];
  const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 40, size: "max" }).map((parts) => parts.join(""));
  const property = fc.property(texts, fc.integer({ min: 1, max: 50 }), (text, width) => {
    const blocks = [
      ...["heading", "code", "markdown"].map((kind) => ({ kind, text })),
      { kind: "text", spans: [span(text)] },
      { kind: "fields", fields: [{ label: text, value: [span(text)] }] },
      { kind: "source", title: text, firstLine: 9, focusLine: 9, lines: highlightNix(text) },
    ];
    expect(highlightNix(text).map(plain).join("\n")).toBe(text);
    for (const line of layoutCard({ blocks }, width).map(plain)) {
      expect(stringWidth(line)).toBeLessThanOrEqual(width);
      expect(line).not.toMatch(/[\0-\x1f]/);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
