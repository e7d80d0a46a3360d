import { describe, expect, test } from "vitest";
import { Matcher } from "../../../evaluator/regex/matcher.ts";
import { NativeRegex } from "../../../evaluator/regex/native.ts";
import { parseRegex } from "../../../evaluator/regex/parse.ts";
import { compileProgram } from "../../../evaluator/regex/program.ts";
import { Regex } from "../../../evaluator/regex/regex.ts";
import { RegexError } from "../../../evaluator/regex/tree.ts";
import { regex, regexSubject } from "../../compare/generate/text.ts";
import { Random } from "../../compare/random.ts";

const carryOn = () => {};

test.each([
  ["b", "ab", null],
  ["(a.)b", "a\nb", ["a\n"]],
  ["(a)|(b)", "b", [null, "b"]],
  ["(a|ab)(b?c)", "abc", ["a", "bc"]],
  ["((a)|(b))*", "ab", ["b", "a", "b"]],
  ["(a*)?b", "b", [""]],
  ["(a*)+", "aa", [""]],
  ["(a+?)a*", "aaa", ["aaa"]],
  ["([]\\-]+)[^]]", "]\\-x", ["]\\-"]],
  ["[[:upper:][.hyphen.][=q=]]+", "Z-qQ", []],
  ["[\xe9-a]+", "\xff\x01a", []],
  ["(a{2,3})(a{1,})", "aaaaa", ["aaa", "aa"]],
])("%s on %j gives %j", (source, text, captures) => {
  expect(new Regex(source).match(text, carryOn)).toEqual(captures);
});

test.each([
  ["a|ab", "1ab2", ["1", [], "2"]],
  ["a?(ab)?", "ab", ["", [null], "", [null], "b", [null], ""]],
  ["^a", "aa", ["", [], "a"]],
  ["|a", "ba", ["", [], "b", [], "", [], ""]],
  ["(,)|;", "1,2;", ["1", [","], "2", [null], ""]],
])("%s splits %j into %j", (source, text, pieces) => {
  expect(new Regex(source).split(text, carryOn)).toEqual(pieces);
});

test.each("( ) [ [a [b-a] [a-b-c] [[:word:]] \\d \\] \\ *a ^* (?:a) a{ a{,2} a{2,1}".split(" "))(
  "%s is refused",
  (source) => expect(() => new Regex(source)).toThrow("invalid regular expression"),
);

test("a pattern of too many states is refused", () => {
  expect(() => new Regex("(a{1000}){1000}")).toThrow("memory limit exceeded");
});

test("V8 and our matcher agree wherever V8 is used", () => {
  const random = new Random(1);
  let compared = 0;
  for (let i = 0; i < 3000; i++) {
    const source = regex(random);
    const text = regexSubject(random);
    try {
      const pattern = parseRegex(source);
      for (const use of ["match", "split"] as const) {
        const native = new NativeRegex(pattern, use);
        if (text.length > native.limit) continue;
        expect(native[use](text), source).toEqual(new Matcher(compileProgram(pattern), text, carryOn)[use]());
        compared++;
      }
    } catch (error) {
      if (!(error instanceof RegexError)) throw error;
    }
  }
  expect(compared).toBeGreaterThan(1000);
});

describe("on long text", () => {
  test.each(["(a|b)*c", ".*.*.*c", "(a*)*c", "(a|aa)+c", "(a+)+c"])("the work of %s is linear", (source) => {
    const polls = (length: number) => {
      let count = 0;
      const text = "a".repeat(length);
      expect(new Regex(source).match(text, () => count++)).toBeNull();
      expect(new Regex(source).split(text, () => count++)).toEqual([text]);
      return count;
    };
    expect(polls(200_000)).toBeLessThan(13 * polls(20_000));
  });

  test("remembered outcomes give the same pieces", () => {
    const pieces = new Regex("(a|ab)(c|bcd)?d*").split("abcdd-".repeat(20_000), carryOn);
    expect(pieces).toEqual([
      "",
      ...Array(20_000)
        .fill([["a", "bcd"], "-"])
        .flat(),
    ]);
  });

  test("a match can be cancelled, and the regex used again", () => {
    const loop = new Regex("(a|b)*");
    const text = "ab".repeat(100_000);
    const cancel = () => {
      throw new Error("cancelled");
    };
    expect(() => loop.match(text, cancel)).toThrow("cancelled");
    expect(loop.match(text, carryOn)).toEqual(["b"]);
  });
});
