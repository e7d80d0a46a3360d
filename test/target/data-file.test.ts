import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { decode } from "../../evaluator/base/bytes.ts";
import { attempt } from "../../evaluator/errors/attempt.ts";
import { printValue } from "../../evaluator/print/full.ts";
import { writeSelector } from "../../src/inspect/export/selector.ts";
import { attrStep, ROOT } from "../../src/shared/selectors/selector.ts";
import { openTarget } from "../../src/target/open.ts";
import { Scope } from "../../src/target/scope.ts";
import { specOf } from "../support/evaluate.ts";
import { nixBin } from "../support/outside.ts";
import { Sandbox } from "../support/sandbox.ts";

let box: Sandbox;
beforeAll(async () => {
  box = await Sandbox.create();
});
afterAll(() => box.remove());

function open(name: string, content: string | Buffer) {
  box.write("a folder", { [name]: content });
  return new Scope(openTarget(specOf({ kind: "file", path: box.path("a folder", name) }), { log() {} }));
}
const shown = (scope: Scope) => decode(printValue(scope.evaluator, scope.valueAt(ROOT)));

const WAYS = {
  clean: (text: string) => Buffer.from(text),
  "a byte-order mark": (text: string) => Buffer.from(`\ufeff${text}`),
  CRLF: (text: string) => Buffer.from(text.replaceAll("\n", "\r\n")),
  "UTF-16": (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "big-endian UTF-16 without a mark": (text: string) => Buffer.from(text, "utf16le").swap16(),
};

describe.each([
  ["flake.lock", '{\n"a": "café\\nbar"\n}\n'],
  ["Cargo.toml", 'a = """\ncafé\nbar"""\n'],
])("%s", (name, text) => {
  test.each(Object.keys(WAYS))("with %s", (way) => {
    expect(shown(open(name, WAYS[way](text)))).toBe('{ a = "café\\nbar"; }');
  });

  test.skipIf(!nixBin).each(Object.keys(WAYS))("with %s is copied for stock Nix (skipped without it)", async (way) => {
    const command = writeSelector(open(name, WAYS[way](text)), { steps: [attrStep("a")] }, "command").text;
    expect(await box.run("sh", ["-c", command], box.nixEnv)).toMatchObject({ stdout: '"café\\nbar"\n' });
  });
});

test.each([
  ["a.json", '{\r\n"a": 1,\r\n}', 3, "invalid JSON: syntax error"],
  ["a.json", "[\n1,\n99999999999999999999e999,\n2\n]", 3, "overflow"],
  ["a.json", Buffer.from('{\n"a": "caf\xe9"}', "latin1"), 2, "not UTF-8"],
  ["a.json", "", 1, "invalid JSON"],
  ["a.toml", "a = 1\nb = \nc = 2", 2, "invalid TOML"],
  ["a.toml", 'a = """\n\n"""\nb = [\n1,\n]\nc = 2024-01-01\nd = 1', 7, "Dates and times"],
])("a broken %s names its line", (name, content, line, reason) => {
  const scope = open(name, content);
  const error = attempt(() => scope.valueAt(ROOT));
  expect(error.message).toContain(reason);
  expect(scope.evaluator.sources.locate(error.position).line).toBe(line);
});

test.each([
  ["a.json", "{ n ? 1 }: { a = n + 1; } # Nix", "{ a = 2; }"],
  ["a.toml", "{ a = 2; }", "{ a = 2; }"],
  ["Cargo.lock", "a = 2", "{ a = 2; }"],
  ["empty.toml", "", "{ }"],
])("%s holding %s", (name, content, value) => expect(shown(open(name, content))).toBe(value));
