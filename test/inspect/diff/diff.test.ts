import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Report } from "../../../src/inspect/diff/report.ts";
import { rootPair } from "../../../src/inspect/diff/root.ts";
import { ENDLESS, openExpr, typed } from "../../shared/selectors/open.ts";
import { nixplore } from "../../support/cli.ts";
import { nixpkgs } from "../../support/outside.ts";

const SIGNS = { added: "+", removed: "-", changed: "~", unknown: "?" };

const linesOf = ({ change, path, summary, sameAs, changes = [] }) => [
  `${SIGNS[change]} ${path}: ${sameAs === undefined ? summary : `as ${sameAs}`}`,
  ...changes.flatMap(linesOf).map((line) => `  ${line}`),
];

function diff(left, right, root = "{ }") {
  const scope = openExpr(root);
  const pair = rootPair(scope, [typed(scope, left), typed(scope, right)]);
  return [...new Report(scope.evaluator, pair).entries()].flatMap(linesOf);
}

test("sets show what was added, removed and changed", () => {
  expect(diff("{ a.b = 1; c = 1; same = [ 1 ]; t = 1; }", '{ a.b = 2; "d e" = { }; same = [ 1 ]; t = "1"; }')).toEqual([
    "~ a.b: 1 → 2",
    "- c: 1",
    '+ "d e": { }',
    '~ t: 1 → "1"',
  ]);
});

test("lists are aligned, and a changed item is opened", () => {
  expect(diff("[ 1 2 3 4 ]", "[ 0 1 2 4 ]")).toEqual(["+ [0]: 0", "- [2]: 3"]);
  expect(diff('[ { n = "a"; v = 1; } ]', '[ { n = "new"; v = 7; } { n = "a"; v = 2; } ]')).toEqual([
    "+ [0]: { 2 attributes }",
    "~ [1].v: 1 → 2",
  ]);
  expect(diff("[ { a.b.c.d = 1; } ]", "[ { a.b.c.d = 2; } ]")).toEqual(["~ [0].a.b.c.d: 1 → 2"]);
});

test("there is a difference exactly when the values are unequal", () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.nat(1),
      fc.array(tie("value"), { maxLength: 3 }),
      fc.record({ a: tie("value") }),
    ),
  }));
  const source = (json) => `builtins.fromJSON ''${JSON.stringify(json)}''`;
  const property = fc.property(value, value, (left, right) => {
    expect(diff(source(left), source(right)).length === 0).toBe(source(left) === source(right));
    expect(diff(source(left), `${source(left)} /* again */`)).toEqual([]);
  });
  fc.assert(property, { seed: 8, numRuns: 150 });
});

test("an error is a value, and what is shared is never evaluated", () => {
  const root = `{ base = { slow = ${ENDLESS}; }; }`;
  expect(diff('base // { a = throw "x"; b = throw "x"; }', 'base // { a = throw "x"; b = 1; }', root)).toEqual([
    "~ b: error: x → 1",
  ]);
});

test("cycles and endless values end", () => {
  const root = "rec { loop = n: let s = { inherit n; self = s; }; in s; chain = n: { next = chain n; }; }";
  expect(diff("loop 1", "loop (2 - 1)", root)).toEqual([]);
  expect(diff("loop 1", "loop 2", root)).toEqual(["~ n: 1 → 2", "~ self: as "]);
  expect(diff("chain 1", "chain 2", root)).toEqual([expect.stringMatching(/^\? next/)]);
});

test("functions are compared by their source and what they captured", () => {
  const root = "{ make = n: { plain = x: x; add = x: x + n; }; }";
  expect(diff("make 1", "make 2", root)).toEqual(["~ add.«n»: 1 → 2"]);
  expect(diff("{ f = x: x; g = x: 1; }", "{ g = x: 2; f = x: x; }")).toEqual(["~ g: x: 1 → x: 2"]);
});

const PACKAGES = `rec {
  drv = name: attrs: derivation ({ inherit name; builder = "sh"; system = "any"; } // attrs);
  fetch = tool: drv "src" { inherit tool; outputHash = "sha256-${"A".repeat(43)}="; };
  app = { flag ? "a", version ? "1", extra ? [ ], tool ? "a", text ? "a" }: let
    base = drv "base-\${version}" { inherit flag; };
    middle = drv "middle" { inherit base; __structuredAttrs = true; };
  in drv "app" { deps = [ middle ] ++ extra; script = "run \${base}\\nend"; src = fetch tool; patch = builtins.toFile "fix" text; };
}`;

test("derivations are compared down to their root causes", () => {
  const change = (args) => diff("app { }", `app { ${args} }`, PACKAGES);
  expect(change('flag = "b";')).toEqual(["~ : another build of app", "  ~ input base-1: ", '    ~ flag: "a" → "b"']);
  expect(change('version = "2";')).toEqual([
    "~ : another build of app",
    "  ~ input base-2: was base-1",
    '    ~ name: "base-1" → "base-2"',
  ]);
  expect(change('extra = [ (drv "new" { }) ];')).toEqual([
    "~ : another build of app",
    "  + input new: ",
    expect.stringContaining("~ deps: "),
  ]);
  expect(change('text = "b";')).toEqual(["~ : another build of app", '  ~ source fix: "a" → "b"']);
  expect(change('tool = "b";')).toEqual([
    "~ : another build of app",
    expect.stringContaining("input src: gives the same output"),
  ]);
  expect(change('flag = "a";')).toEqual([]);
});

test("inputs of one name are paired with their true counterparts", () => {
  const root = `rec { make = name: attrs: derivation ({ inherit name; system = "any"; builder = "sh"; } // attrs);
    widget = colour: flag: make "widget" { cc = make "cc-\${colour}" { }; inherit flag; };
    plain = flag: make "plain" { inherit flag; }; }`;
  const flags = (lines) =>
    lines
      .filter((line) => !line.includes("input") && line.includes("→"))
      .map((line) => line.trim())
      .sort();
  const all = (parts) => `make "all" { parts = [ ${parts} ]; }`;
  const widgets = (...values) =>
    all(["red", "green", "blue"].map((colour, at) => `(widget "${colour}" ${values[at]})`).join(" "));
  const expected = ['~ flag: "1" → "4"', '~ flag: "2" → "5"', '~ flag: "3" → "6"'];
  const byContents = diff(widgets(1, 2, 3), widgets(4, 5, 6), root);
  expect(flags(byContents)).toEqual(expected);
  expect(byContents.join()).not.toContain("cc-");
  // Where nothing else tells them apart, the place where they are used does.
  expect(flags(diff(all("(plain 1) (plain 2) (plain 3)"), all("(plain 4) (plain 5) (plain 6)"), root))).toEqual(
    expected,
  );
});

describe("the command", () => {
  const run = (...args) =>
    nixplore(["diff", "-E", '{ a = { s = "x\\ny\\n"; n = 1; }; b = { s = "x\\nz\\n"; n = 1; }; }', ...args]);

  test("prints the changes, and exits with 0, 1 or 2", () => {
    expect(run("a", "b")).toMatchObject({
      status: 1,
      stdout: "~ s: 1 line removed, 1 added\n      x\n    - y\n    + z\n",
    });
    expect(run("a", "b", "-A", "n")).toMatchObject({ status: 0, stdout: "" });
    expect(run("a", "b.gone")).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("'gone' missing"),
    });
  });

  test("prints JSON", () => {
    expect(JSON.parse(run("--json", "[ a.n ]", "[ 2 ]").stdout)).toEqual({
      result: "different",
      changes: [{ path: "[0]", change: "changed", summary: "1 → 2", left: "1", right: "2" }],
    });
  });
});

describe.skipIf(!nixpkgs)("on nixpkgs (skipped without NIXPLORE_NIXPKGS)", () => {
  test("curl without HTTP/2 drops nghttp2", () => {
    const { stdout } = nixplore(["diff", "-f", nixpkgs, "curl", "curl.override { http2Support = false; }"]);
    expect(stdout).toContain("- input nghttp2-");
    expect(stdout.split("\n").length).toBeLessThan(10);
  });

  test("module systems show the options that changed, once each", () => {
    const root = `let lib = import ${nixpkgs}/lib; in { system = settings: lib.evalModules { modules = [ settings
      (lib.mkRenamedOptionModule [ "old" ] [ "web" "enable" ])
      ({ config, ... }: { options = {
        web.enable = lib.mkEnableOption "web";
        ports = lib.mkOption { default = lib.optional config.web.enable 80; };
        db = { enable = lib.mkEnableOption "db"; port = lib.mkOption { default = 1; }; slow = lib.mkOption { default = ${ENDLESS}; }; };
      }; }) ]; }; }`;
    const changed = "system { web.enable = true; db.port = 2; }";
    const expected = ["~ db.port: 1 → 2", "+ ports.[0]: 80", "~ web.enable: false → true"];
    expect(diff("(system { }).config", `(${changed}).config`, root)).toEqual(expected);
    expect(diff("system { }", changed, root)).toEqual(expected.map((line) => line.replace(" ", " config.")));
  });
});
