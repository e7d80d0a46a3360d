import fc from "fast-check";
import { expect, test } from "vitest";
import { quoteString } from "../../../evaluator/base/quote.ts";
import { exportAt } from "../../../src/inspect/export/export.ts";
import { ROOT } from "../../../src/shared/selectors/selector.ts";
import { budget, ENDLESS, openExpr } from "../../shared/selectors/open.ts";
import { nix } from "../../support/evaluate.ts";

const copy = (source, format) => exportAt(openExpr(source), ROOT, format);
const DRV = 'derivation { name = "a"; builder = "b"; system = "c"; }';

test("a copy as Nix or as JSON reads back as the same value", () => {
  const { json } = nix();
  const strings = fc
    .array(fc.constantFrom("a", "if", '"', "${", "\\", "\n", "é", "\x1b"), { maxLength: 3 })
    .map((parts) => quoteString(parts.join("")));
  const numbers = fc.constantFrom(
    "1",
    "(-3)",
    "1.0",
    "0.1234567890123",
    "(-1.0e21)",
    "1.5e-9",
    "9007199254740993",
    "(-9223372036854775807 - 1)",
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(strings, numbers, fc.constantFrom("null", "true")),
      tie("list"),
      tie("set"),
    ),
    list: fc.array(tie("value"), { maxLength: 6 }).map((items) => `[ ${items.join(" ")} ]`),
    set: fc.dictionary(strings, tie("value"), { maxKeys: 4 }).map(
      (set) =>
        `{ ${Object.entries(set)
          .map(([name, item]) => `${name} = ${item};`)
          .join(" ")} }`,
    ),
  }));
  const property = fc.property(value, (source) => {
    expect(json(`builtins.toJSON (${copy(source, "nix").text}) == builtins.toJSON ${source}`)).toBe(true);
    expect(JSON.parse(copy(source, "json").text)).toEqual(json(source));
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test("what cannot be copied is marked and reported, and the rest is kept", () => {
  const source = 'let s = { bad = [ (abort "no") ]; f = x: x; good = 1; self = s; }; in s';
  const { text, notes } = copy(source, "json");
  expect(JSON.parse(text)).toEqual({
    bad: [expect.stringMatching(/^«error: .*no.*»$/)],
    f: "«function»",
    good: 1,
    self: "«cycle»",
  });
  expect(notes).toEqual(["1 value failed (bad.[0])", "1 function left out (f)", "1 cycle cut (self)"]);
  expect(nix().print(`(${copy(source, "nix").text}).good`)).toBe("1");
  expect(copy('throw "no"', "nix").refusal).toContain("error: no");
});

test("a derivation is its store path", () => {
  const path = nix().json(DRV);
  expect(["nix", "json", "raw"].map((format) => copy(DRV, format).text)).toEqual([`"${path}"`, `"${path}"`, path]);
});

test("raw text is the string itself", () => {
  expect(copy('"a\\n\\"é"', "raw").text).toBe('a\n"é');
  expect(copy("[ ]", "raw").refusal).toContain("a list has no raw text");
});

test("an endless value is cut short", () => {
  const { text, notes } = copy(`let f = s: { a = f s; b = f s; inherit s; }; in f "${"x".repeat(5000)}"`, "json");
  expect(notes).toEqual(["too large, so cut short"]);
  expect(text.length).toBeLessThan(20_000_000);
  expect(JSON.parse(text)).toHaveProperty("a.a.a");
});

test("a cancel passes through instead of becoming a mark", () => {
  const polls = budget();
  polls.left = 5;
  expect(() => exportAt(openExpr(`[ ${ENDLESS} ]`, polls), ROOT, "nix")).toThrow("cancelled");
});
