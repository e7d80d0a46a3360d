import fc from "fast-check";
import { expect, test } from "vitest";
import { encode } from "../../evaluator/base/bytes.ts";
import { ParseError } from "../../evaluator/errors/error.ts";
import { areEqual } from "../../evaluator/eval/equality.ts";
import { jsonToValue } from "../../evaluator/formats/from-json.ts";
import { valueToJson } from "../../evaluator/formats/to-json.ts";
import { printValue } from "../../evaluator/print/full.ts";
import { parse } from "../../evaluator/syntax/parse.ts";
import { Header } from "../../evaluator/syntax/tree.ts";
import { makeAttrs } from "../../evaluator/values/attrs.ts";
import { toInt } from "../../evaluator/values/numbers.ts";
import { ContextCollector } from "../../evaluator/values/strings.ts";
import { NixFloat, NixPath } from "../../evaluator/values/value.ts";
import { generateProgram } from "../compare/generate/expressions.ts";
import { Random } from "../compare/random.ts";
import { nix } from "../support/evaluate.ts";

const SEEDED = { seed: 1, numRuns: 1500 };
const PIECES = [
  "${",
  "}",
  "{",
  "''",
  '"',
  "\\",
  "$",
  "'",
  "/",
  ".",
  "a",
  "1",
  " ",
  "\n",
  "\r",
  "=",
  ";",
  ":",
  "(",
  "[",
];
const piece = fc.constantFrom(...PIECES, "if", "or", "let", "in", "rec", "inherit", "-", "#", "<", "@", "?", "/*");

test("the parser answers any bytes with a tree or a positioned error", () => {
  const program = fc.nat().map((seed) => Buffer.from(generateProgram(new Random(seed), seed)));
  const spliced = fc
    .tuple(program, fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 2 }))
    .map(([bytes, at, cut, extra]) =>
      Buffer.concat([bytes.subarray(0, at % bytes.length), extra, bytes.subarray((at % bytes.length) + cut)]),
    );
  const soup = fc.string({ unit: piece }).map((text) => Buffer.from(text));
  const outcomes = { trees: 0, errors: 0 };
  const holds = (bytes: Uint8Array) => {
    try {
      const tree = parse(bytes, { base: 1, allowPipes: true, showPosition: String });
      outcomes.trees++;
      return tree[Header.Root] >= Header.Size && tree[Header.Root] < tree.length;
    } catch (error) {
      outcomes.errors++;
      return error instanceof ParseError && error.position >= 1 && error.position <= bytes.length + 1;
    }
  };
  fc.assert(fc.property(fc.oneof(fc.uint8Array(), soup, spliced), holds), { ...SEEDED, numRuns: 6000 });
  expect(Math.min(outcomes.trees, outcomes.errors)).toBeGreaterThan(200);
});

const { ev } = nix();

function valuesOf(string: fc.Arbitrary<string>, ...leaves: fc.Arbitrary<unknown>[]) {
  return fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(string, fc.boolean(), fc.constant(null), ...leaves),
      fc.array(tie("value"), { maxLength: 4 }),
      fc.array(fc.tuple(string, tie("value")), { maxLength: 4 }).map((entries) => makeAttrs(ev.symbols, entries)),
    ),
  })).value;
}

// Nix prints six digits of a float, and neither a negative number in a list nor `1e+06` in a form that it reads back.
test("printing a value and reading it back gives the same value", () => {
  const anyByte = fc.integer({ min: 1, max: 255 }).map((byte) => String.fromCharCode(byte));
  const value = valuesOf(
    fc.string({ unit: fc.oneof(piece, anyByte), maxLength: 4 }),
    fc.bigInt(0n, 2n ** 63n - 1n).map(toInt),
    fc.integer({ min: 0, max: 9999 }).map((quarters) => new NixFloat(quarters / 4)),
    fc.stringMatching(/^(\/[a-z0-9_+-][a-z.]{0,3}){1,3}$/).map((path) => new NixPath(path)),
  );
  fc.assert(
    fc.property(value, (original) => areEqual(ev, ev.evalText(printValue(ev, original), "/"), original)),
    SEEDED,
  );
});

test("writing a value as JSON and reading it back gives the same value, to the last digit", () => {
  const value = valuesOf(
    fc
      .string({ unit: fc.oneof(piece, fc.string({ unit: "binary", maxLength: 1 })) })
      .map((text) => encode(text.replaceAll("\0", ""))),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toInt),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((float) => new NixFloat(float)),
  );
  fc.assert(
    fc.property(value, (original) => {
      const text = valueToJson(ev, original, new ContextCollector());
      const copy = jsonToValue(ev, text);
      return areEqual(ev, copy, original) && valueToJson(ev, copy, new ContextCollector()) === text;
    }),
    SEEDED,
  );
});
