import { describe, expect, test } from "vitest";
import { decode } from "../../../evaluator/base/bytes.ts";
import { textOf } from "../../../evaluator/values/strings.ts";
import { generatedBy } from "../../../src/inspect/recipes/generated.ts";
import { nix } from "../../support/evaluate.ts";
import { nixpkgs } from "../../support/outside.ts";

describe.skipIf(!nixpkgs)("what a derivation generates (skipped without nixpkgs)", { timeout: 120_000 }, () => {
  const { ev, value } = nix();
  const of = (expr: string) =>
    generatedBy(
      ev,
      textOf(
        value(`with import ${nixpkgs}/pkgs/top-level/impure.nix { config = { }; overlays = [ ]; }; (${expr}).drvPath`),
      ),
    );

  test.each([
    ['writeText "a" "é\\n"', "é\n"],
    ['writeTextDir "etc/a" ""', ""],
    ['writeTextFile { name = "a"; text = "x"; derivationArgs.__structuredAttrs = true; }', "x"],
    ['(formats.ini { }).generate "a" { s.k = 1; }', "[s]\nk=1\n"],
    [`runCommand "a" { body = "x"; passAsFile = [ "body" ]; } ''mkdir $out\nmv "$bodyPath" "$out/a"''`, "x"],
  ])("%s is its text", (expr, text) => {
    const { kind, text: bytes } = of(expr);
    expect([kind, decode(bytes)]).toEqual(["text", text]);
  });

  test.each([
    ['(formats.json { }).generate "a" { n = [ 9007199254740993 ]; }', '{\n  "n": [\n    9007199254740993\n  ]\n}\n'],
    ['(formats.json { }).generate "a" null', "null\n"],
    ['(formats.json { }).generate "a" "1"', '"1"\n'],
    [
      `runCommand "a" { value = ''{"k":"é"}''; passAsFile = [ "value" ]; } "json2toml $valuePath $out"`,
      '{\n  "k": "é"\n}\n',
    ],
  ])("%s is its data", (expr, text) => {
    const { kind, text: bytes } = of(expr);
    expect([kind, decode(bytes)]).toEqual(["data", text]);
  });

  test("a script comes with the texts that it reads, but not with those that they only name", () => {
    const inner = `writeText "inner" "Port 22"`;
    const made = of(
      `runCommand "a" { text = "see \${writeText "named" "no"}"; } ''sed s/a/b/ \${${inner}} $textPath >$out''`,
    );
    expect(made.kind).toBe("script");
    expect(made.ingredients.map(({ name, text }) => [name, text.slice(0, 7)])).toEqual([
      ["$text", "see /ni"],
      ["inner", "Port 22"],
    ]);
  });

  test.each([
    ['concatText "a" [ (builtins.toFile "part" "one") ]', "part"],
    ['replaceVars (builtins.toFile "template" "one") { }', "template"],
  ])("%s reads a file", (expr, name) => {
    expect(of(expr).ingredients).toEqual([{ name, kind: "text", text: "one" }]);
  });

  test.each(["hello", "hello.src", 'buildEnv { name = "a"; paths = [ ]; }'])("%s generates nothing", (expr) => {
    expect(of(expr)).toBeUndefined();
  });
});
