import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { layoutCard } from "../../../src/explorer/text/layout.ts";
import { describeAt } from "../../../src/inspect/cards/describe.ts";
import { childrenAt, previewAt } from "../../../src/inspect/rows/preview.ts";
import { childPosition, childStep, packNames } from "../../../src/shared/protocol/row.ts";
import { parsePath } from "../../../src/shared/selectors/parse.ts";
import { attrStep, ROOT } from "../../../src/shared/selectors/selector.ts";
import { ENDLESS, openExpr, scopeOf, typed } from "../../shared/selectors/open.ts";
import { scratch } from "../../support/cli.ts";
import { nixpkgs } from "../../support/outside.ts";

const SOURCE = `rec {
  /**
    Adds *two* numbers.
  */
  add =
    # The first.
    { a, ... }@all: b: a + b;
  alias = add;
  partial = add { a = 1; };

  /** Scales a list. */
  scale = n: let m = n; in if m == 0 then throw "zero" else xs: map (x: x * m) xs;
  double = scale 2;

  make = { name, flags ? [ "a,b" ] /* why */ }: name;
  /** Makes it again. */
  wrapped = { __functor = _: args: make args; __functionArgs = builtins.functionArgs make; };

  strings = {
    /** Joins them. */
    join = builtins.concatStringsSep "";
  };
  inherit (strings) join;

  drv = derivation { name = "tool-1.0"; builder = "sh"; system = "any"; outputs = [ "out" "dev" ]; } // {
    version = "1.0";
    meta = {
      description = "A tool"; homepage = throw "gone"; broken = true; knownVulnerabilities = [ "CVE-1" ];
      license = [ { spdxId = "MIT"; } { shortName = "secret"; free = false; } ];
      maintainers = [ { github = "ann"; } "bob" ];
    };
  };
  slow = drv // { drvPath = ${ENDLESS}; };
  text = "one\\ntwo \${drv.dev}";
  folder = ./sub;
  file = ./sub/a.txt;
  gone = ./gone;
  bad = builtins.addErrorContext "while testing" (throw "first\\nsecond");
  xs = [ 1.5 ];
  /* Old style.
     Still read. */
  old = x: x;
}
`;

function open() {
  const folder = scratch({ "default.nix": SOURCE, "sub/a.txt": "hi\x1b\r\nthere\r\n", "sub/b/c": "" });
  return scopeOf({ kind: "file", path: join(folder, "default.nix") });
}

const textOf = (card) =>
  layoutCard(card, 120)
    .map((line) => line.map(({ text }) => text).join(""))
    .join("\n");

const cardOf = (scope, text, stage = 0) => textOf(describeAt(scope, typed(scope, text), stage));

test.each([
  ['{ a = throw "lazy"; }', "set", "{ 1 attribute }"],
  ["builtins.genList throw 1234", "list", "[ 1,234 items ]"],
  ['{ type = "derivation"; name = "a-1"; drvPath = throw "lazy"; }', "derivation", "a-1"],
  ['{ type = throw "no"; }', "set", "{ 1 attribute }"],
  ["{ a, b ? 1, ... }: c: a", "function", "{ a, b?, ... }: c: …"],
  ["{ __functor = self: x: x; }", "function", "x: …"],
  ["{ __functor = self: self; }", "set", "{ 1 attribute }"],
  ['"é\\n\x07"', "string", '"é\\n\\x07"'],
  ["1.5", "float", "1.5"],
  ['throw "a\\n  \x1b[31mb"', "error", "error: a b"],
])("the row of %s", (source, kind, text) => expect(previewAt(openExpr(source), ROOT)).toMatchObject({ kind, text }));

test("a long string's row is short, and still tells a change at its end", () => {
  const [a, b] = ["a", "b"].map((end) => previewAt(openExpr(`"${"x".repeat(5000)}${end}"`), ROOT));
  expect(a.text.length).toBeLessThan(300);
  expect(a.fingerprint).not.toBe(b.fingerprint);
});

test("children are found by name, with retired options last", () => {
  const children = childrenAt(openExpr('{ b = 1; "" = 2; "é" = 3; a = 4; }'), ROOT);
  expect([0, 1, 2, 3].map((at) => childStep(children, at).name)).toEqual(["", "a", "b", "\xc3\xa9"]);
  const packed = packNames(["a", "b", "c", "d"], ["a", "c"]);
  expect(["a", "b", "c", "d", "e"].map((name) => childPosition(packed, attrStep(name)))).toEqual([2, 0, 3, 1, -1]);
});

test.each([
  ["add", ["function · add", "{ a, ... }: b: …", "Adds two numbers.", "default.nix:5", "5 ▸ add ="]],
  ["alias", ["Adds two numbers.", "default.nix:5"]],
  ["partial", ["add given 1 argument", "About add:", "Adds two numbers.", "default.nix:9"]],
  ["double", ["made by scale", "xs: …", "Scales a list."]],
  ["wrapped", ["__functor", "Makes it again.", "Arguments\nname", 'flags  ? [ "a,b" ]\n']],
  ["join", ["Joins them.", "default.nix:21"]],
  ["old", ["x: …\n\nOld style.\nStill read."]],
  ["builtins.elemAt", ["builtin · builtins.elemAt"]],
  ["drv", ["tool-1.0\nA tool\n! broken\n! insecure\n  CVE-1\n! unfree", "MIT, secret", "ann, bob", "out, dev"]],
  ["text", ["2 lines", "one\ntwo /nix/store/", "Context\ndev of  /nix/store/"]],
  ["folder", ["folder · 2 entries", "a.txt\nb/"]],
  ["file", ["1 │ hi\\x1b\n2 │ there"]],
  ["gone", ["does not exist"]],
  ["bad", ["first\nsecond", "… while testing"]],
  ["xs.0", ["float\n\n1.5", "Inside\ndefault.nix:39"]],
])("the card of %s", (text, parts) => {
  const scope = open();
  scope.valueAt(parsePath("strings"));
  const card = cardOf(scope, text);
  for (const part of parts) expect(card).toContain(part);
});

test("a place far into a long line is brought into sight", () => {
  const scope = openExpr(`{ pad = "${"é".repeat(500)}"; here = 1; }`);
  expect(cardOf(scope, "here")).toMatch(/1 ▸ …é+"; here = 1; }$/);
});

test("store paths come in a later stage, and hold nothing up", () => {
  const scope = open();
  const first = describeAt(scope, parsePath("slow"));
  expect(textOf(first)).toContain("computing…");
  expect(first.definition).toEqual({ file: expect.stringMatching(/default\.nix$/), line: 33, column: 3 });
  const last = describeAt(scope, parsePath("drv"), first.nextStage);
  expect(textOf(last)).toContain(`dev  ${scope.valueAt(parsePath("drv.dev.outPath")).text}`);
  expect(last.nextStage).toBeUndefined();
});

describe.skipIf(!nixpkgs)("on nixpkgs (skipped without NIXPLORE_NIXPKGS)", () => {
  test("documentation is found through aliases and wrappers", () => {
    const scope = scopeOf({ kind: "file", path: nixpkgs });
    expect(cardOf(scope, "lib.concatStrings")).toContain("concatStrings :: ");
    expect(cardOf(scope, 'lib.hasPrefix "a"')).toContain("hasPrefix :: ");
    expect(cardOf(scope, "curl.override")).toMatch(/makeOverridable[\s\S]*http2Support +\? true/);
    expect(cardOf(scope, "hello")).toMatch(/GPL-3.0-or-later[\s\S]*pkgs\/by-name\/he\/hello\/package.nix:\d+/);
  });
});
