import { spawnSync } from "node:child_process";
import { chmodSync, readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { encode } from "../../../evaluator/base/bytes.ts";
import { quoteString } from "../../../evaluator/base/quote.ts";
import { writeSelector } from "../../../src/inspect/export/selector.ts";
import { expressionOf } from "../../../src/shared/selectors/expression.ts";
import { showSelector } from "../../../src/shared/selectors/format.ts";
import { parsePath } from "../../../src/shared/selectors/parse.ts";
import { attrStep, indexStep, selectorKey } from "../../../src/shared/selectors/selector.ts";
import { isolatedEnv, NIXPLORE, scratch } from "../../support/cli.ts";
import { nix } from "../../support/evaluate.ts";
import { nixBin } from "../../support/outside.ts";
import { openExpr, scopeOf, typed } from "./open.ts";

const PIECES = [
  "a",
  "b-c",
  "if",
  "or",
  "rec",
  ".",
  '"',
  "'",
  "''",
  "${",
  "$",
  "\\",
  "0",
  "12",
  "+",
  "-",
  " ",
  "\n",
  "é",
  "日本",
  "[0]",
  "#",
  "%",
  "^",
  "map",
  "root",
];
const names = fc.array(fc.constantFrom(...PIECES), { maxLength: 2 }).map((pieces) => pieces.join(""));
const CALL = Symbol("call");
const paths = fc.array(
  fc.oneof({ arbitrary: names, weight: 4 }, { arbitrary: fc.nat(2), weight: 2 }, fc.constant(CALL)),
  { minLength: 1, maxLength: 5 },
);

/** Source in which `path` leads to 42, and anything beside it to 0. */
const sourceOf = (path) =>
  path.reduceRight((inner, part) => {
    if (part === CALL) return `(x: assert x == "it's"; ${inner})`;
    return typeof part === "number"
      ? `[ ${"0 ".repeat(part)}${inner} 0 ]`
      : `{ ${quoteString(part)} = ${inner}; other = 0; }`;
  }, "42");

const apply = (text, bindings = []) => ({ kind: "apply", argument: expressionOf(text, bindings) });

const selectorOf = (path) => ({
  steps: path.map((part) => {
    if (part === CALL) return apply('"it" + x', [{ name: "x", text: `"'s"` }]);
    return typeof part === "number" ? indexStep(part) : attrStep(encode(part));
  }),
});

const withRoot = (source, text) => (text.startsWith("(") ? `with ${source}; ${text}` : `${source}.${text}`);

function shell(command, bin) {
  const env = isolatedEnv({ PATH: `${bin}:${process.env.PATH}` });
  env.NIX_CONFIG = `store = ${command.includes("nix eval") ? join(env.HOME, "store") : "dummy://"}`;
  const { stdout, stderr } = spawnSync("sh", ["-c", command], { env, cwd: "/", encoding: "utf8" });
  return stdout.trim() || `${command}\n${stderr}`;
}

/** A `nix-instantiate --eval --strict` that is really our own `eval`. */
function ownNix() {
  const script = `#!/bin/sh\nshift 2\nexec "${process.execPath}" "${NIXPLORE}" eval "$@"\n`;
  const folder = scratch({ "nix-instantiate": script });
  chmodSync(join(folder, "nix-instantiate"), 0o755);
  return folder;
}

test("every form is written as the manual says", () => {
  const scope = openExpr("{ xs = [ { a = 1; } ]; f = x: x; }");
  const forms = (selector) => ["rfc", "nix", "attr"].map((form) => writeSelector(scope, selector, form).text);
  expect(forms(selectorOf(["xs", 0, "a"]))).toEqual(["xs.[0].a", "(builtins.elemAt xs 0).a", "xs.0.a"]);
  const applied = { steps: [attrStep("f"), apply("{ a = y; }", [{ name: "y", text: "1" }]), attrStep("a")] };
  expect(showSelector(applied)).toBe("(f { a = y; }).a");
  expect(forms(applied)).toEqual(["(f (let y = 1; in { a = y; })).a", "(f (let y = 1; in { a = y; })).a", undefined]);
});

test("whatever the names, each form gives the value or says why it cannot", () => {
  const { print } = nix();
  const written = { rfc: 0, nix: 0, attr: 0 };
  const property = fc.property(paths, (path) => {
    const [source, selector] = [sourceOf(path), selectorOf(path)];
    const scope = openExpr(source);
    expect(scope.valueAt(selector)).toBe(42);
    for (const form of ["rfc", "nix", "attr"]) {
      const { text, refusal } = writeSelector(scope, selector, form);
      if (text === undefined) expect(refusal).toMatch(/cannot/);
      else if (form === "attr") expect(scope.valueAt(parsePath(text))).toBe(42);
      else expect([print(withRoot(source, text)), scope.valueAt(typed(scope, text))]).toEqual(["42", 42]);
      written[form] += text === undefined ? 0 : 1;
    }
    if (!path.includes(CALL)) expect(parsePath(writeSelector(scope, selector, "rfc").text)).toEqual(selector);
  });
  fc.assert(property, { seed: 181, numRuns: 600 });
  for (const count of Object.values(written)) expect(count).toBeGreaterThan(150);
});

function commandProperty(bin, targetOf, numRuns) {
  const property = fc.property(paths, (path) => {
    const { target, before = [] } = targetOf(sourceOf(path));
    const scope = scopeOf(target);
    expect(shell(writeSelector(scope, selectorOf([...before, ...path]), "command").text, bin)).toBe("42");
  });
  fc.assert(property, { seed: 181, numRuns, endOnFailure: true });
}

const inFile = (source) => ({ target: { kind: "file", path: join(scratch({ "it's é.nix": source }), "it's é.nix") } });

test("the shell command gives the value", () => commandProperty(ownNix(), inFile, 10));

test("a path that is badly written says where", () => {
  expect(parsePath('a."b')).toEqual({ error: "missing closing quote", offset: 2 });
  expect(parsePath("a..b")).toMatchObject({ offset: 2 });
  expect(parsePath("a.[x]")).toMatchObject({ offset: 2 });
  expect(parsePath("a[0]")).toEqual({ error: "expected a dot", offset: 1 });
});

test("digits name an attribute on a set, and a path that is gone leads to its nearest ancestor", () => {
  const scope = openExpr('{ a = { "0" = [ 1 ]; }; bad = throw "no"; }');
  const nearest = (text) => showSelector(scope.nearest(parsePath(text)));
  expect(["a.0.0", "a.0.1.x", "bad.x", "gone"].map(nearest)).toEqual(['a."0".[0]', 'a."0"', "bad", ""]);
});

test("different selectors have different keys", () => {
  const all = [["a", "b"], ["a.b"], ['a"."b'], [1, 2], [12], ["12"], [], [""]].map((path) =>
    selectorKey(selectorOf(path)),
  );
  expect(new Set(all).size).toBe(all.length);
});

test("a name that is not UTF-8 is refused in every form", () => {
  for (const form of ["rfc", "nix", "attr", "command"]) {
    expect(writeSelector(openExpr("{ }"), { steps: [attrStep("\xff")] }, form).refusal).toContain("UTF-8");
  }
});

describe.skipIf(!nixBin)("with the reference Nix (skipped without NIXPLORE_NIX_BIN)", () => {
  test("the stock form gives the value", () => {
    const expressions = fc.sample(paths, { seed: 181, numRuns: 300 }).flatMap((path) => {
      const { text } = writeSelector(openExpr(sourceOf(path)), selectorOf(path), "nix");
      return text === undefined ? [] : [`(${withRoot(sourceOf(path), text)})`];
    });
    const file = join(scratch({ "all.nix": `[ ${expressions.join("\n")} ]` }), "all.nix");
    expect(shell(`nix-instantiate --eval --strict ${file}`, nixBin)).toBe(`[ ${"42 ".repeat(expressions.length)}]`);
  });

  test("the command for a file gives the value", () => commandProperty(nixBin, inFile, 50));

  test("the command for an expression gives the value", () =>
    commandProperty(nixBin, (text) => ({ target: { kind: "expr", text } }), 20));

  test("the command for a flake gives the value", () => {
    const inFlake = (source) => {
      const ref = scratch({ "flake.nix": `{ outputs = _: { top = ${source}; packages.x86_64-linux.top = 0; }; }` });
      return { target: { kind: "flake", ref, fragment: "" }, before: ["top"] };
    };
    commandProperty(nixBin, inFlake, 20);
  });

  test("the command for a flake starts at the attribute that was opened", () => {
    const ref = scratch({
      "flake.nix": "{ outputs = _: { packages.x86_64-linux.top = { n = 21; xs = [ 42 ]; }; }; }".replace(
        "x86_64-linux",
        nix().ev.host.system,
      ),
    });
    const scope = scopeOf({ kind: "flake", ref, fragment: "top" });
    const run = (text) => shell(writeSelector(scope, typed(scope, text), "command").text, nixBin);
    expect(["n", "xs.0", "n * 2"].map(run)).toEqual(["21", "42", "42"]);
  });

  test("the command for a flake writes no lock file", () => {
    const input = scratch({ "flake.nix": "{ outputs = _: { n = 42; }; }" });
    const ref = scratch({ "flake.nix": `{ inputs.a.url = "path:${input}"; outputs = { a, ... }: { n = a.n; }; }` });
    const scope = scopeOf({ kind: "flake", ref, fragment: "" });
    expect(shell(writeSelector(scope, typed(scope, "n"), "command").text, nixBin)).toBe("42");
    expect(readdirSync(ref)).toEqual(["flake.nix"]);
  });

  test("arguments, includes, functors, relative paths and bindings carry over", () => {
    const cwd = scratch({
      "default.nix": `{ n ? 0, s }: rec { sum = n + import <lib>; inherit s; f = { x ? 1 }: x; id = x: x;
        functor = { __functor = self: { }: { v = 0; }; v = n; }; }`,
      "lib.nix": "10",
    });
    const args = [
      { name: "n", kind: "expr", text: "import ./lib.nix" },
      { name: "s", kind: "string", text: "a'b" },
      { name: "unused", kind: "string", text: "" },
    ];
    const scope = scopeOf({ kind: "file", path: cwd }, { cwd, args, includes: ["lib=lib.nix"] });
    const run = (selector) => shell(writeSelector(scope, selector, "command").text, nixBin);
    expect(["sum", "s", "f", "functor.v"].map((text) => run(typed(scope, text)))).toEqual([
      "20",
      `"a'b"`,
      "<LAMBDA>",
      "10",
    ]);
    expect(writeSelector(scope, typed(scope, "functor.v"), "attr").refusal).toContain("__functor");
    const bindings = [
      { name: "sum", text: "sum + 1 # more" },
      { name: "root", text: "sum * 2" },
    ];
    expect(run({ steps: [attrStep("id"), apply("[ root ]", bindings), indexStep(0)] })).toBe("42");
    expect(run(typed(scope, "sum + root", bindings))).toBe("63");
  });
});
