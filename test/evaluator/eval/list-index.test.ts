import { describe, expect, it } from "vitest";
import { nix } from "../../support/evaluate.ts";

describe("list indices in attrpaths", () => {
  const withData = (expr) => `let d = { rows = [ { cells = [ "x" "y" ]; } (throw "unread") ]; }; in ${expr}`;

  it.each([
    ["d.rows.[0].cells.[1]", "y"],
    ['d.rows.[2].cells or "none"', "none"],
    ['d.[0] or "none"', "none"],
    ["[ (d ? rows.[1]) (d ? rows.[2]) (d.rows ? [0].cells.[0].[0]) ]", [true, false, false]],
    ["(builtins.genList (i: i) 200 ++ builtins.genList (i: -i) 200).[203]", -3],
    ["{ f = xs: xs; }.f [0]", [0]],
  ])("%s", (expr, expected) => {
    expect(nix().json(withData(expr))).toEqual(expected);
  });

  it.each([
    ["d.rows.[2]", "list index 2 is out of bounds"],
    ["d.rows.[9223372036854775807]", "list index 9223372036854775807 is out of bounds"],
    ["d.[0]", "expected a list but found a set"],
    ["d.rows.[1].cells or 0", "unread"],
    ["d.rows.[1 + 1]", "syntax error"],
    ["d.rows.[(0)]", "syntax error"],
    ["{ rows.[7].a = 1; }", "index '7' not allowed here"],
  ])("%s fails", (expr, message) => {
    expect(nix().failure(withData(expr))).toContain(`error: ${message}`);
  });
});
