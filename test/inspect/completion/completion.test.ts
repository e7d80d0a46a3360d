import { expect, test } from "vitest";
import { complete } from "../../../src/inspect/completion/complete.ts";
import { resolveArgument, resolveInput } from "../../../src/inspect/completion/resolve.ts";
import { writeSelector } from "../../../src/inspect/export/selector.ts";
import { showSelector } from "../../../src/shared/selectors/format.ts";
import { parsePath } from "../../../src/shared/selectors/parse.ts";
import { Scope } from "../../../src/target/scope.ts";
import { openExpr, typed } from "../../shared/selectors/open.ts";

const scope = openExpr(`let self = {
  pkgs = self; stdenv = 0; callPackage = 0; n = 2; bad = throw "no";
  hello = { meta = 1; mesh = 2; Name = 3; "a b" = { c = 1; }; "a.é" = 4; "if" = 5; "7" = 7; };
  xs = builtins.genList (i: { inherit i; }) 12;
  f = { alpha, also ? 1, beta ? 2 }: { sum = alpha + also; };
  wrapped = { __functor = _: x: x; __functionArgs = { gamma = true; }; };
  "odd name" = 1;
}; in self`);

function meaning(text, bindings = []) {
  const { kind, selector } = resolveInput(scope, text, bindings);
  return `${kind} ${showSelector(selector)}`;
}

test("paths move the cursor, and anything else is an expression", () => {
  expect(meaning(" xs.1.i ")).toBe("path xs.[1].i");
  expect(meaning("pkgs.xs.[1]")).toBe("path xs.[1]");
  expect(meaning("hello.7")).toBe('path hello."7"');
  expect(meaning('"odd name"')).toBe('path "odd name"');
  expect(meaning("bad")).toBe("path bad");
  for (const text of ["n == 2", "1.5", '"text"', "builtins.map", "hello.gone or 1", "[ n ]", "pkgs.n + n"]) {
    expect(meaning(text)).toBe(`expression ${text}`);
  }
});

test("a binding sees earlier ones and the root, never itself", () => {
  const bindings = [];
  for (const text of ["n = n + 1;", "m = n * 10", "n = [ n m ]"])
    bindings.push(resolveInput(scope, text, bindings).binding);
  expect(["m", "n.0", "n.[1]", "pkgs.n"].map((text) => scope.valueAt(typed(scope, text, bindings)))).toEqual([
    30, 3, 30, 2,
  ]);
});

test("pkgs is the package set of a nixpkgs flake", () => {
  const flake = openExpr("{ legacyPackages.${builtins.currentSystem}.n = 1; }");
  expect(showSelector(typed(flake, "pkgs.n"))).toMatch(/^legacyPackages\.[\w-]+\.n$/);
  expect(flake.valueAt(typed(flake, "pkgs.n + 1"))).toBe(2);
});

test("a path in a module system may leave out config", () => {
  const system = openExpr("{ options._module = { }; config.services.on = true; }");
  expect(showSelector(typed(system, "services.on"))).toBe("config.services.on");
});

test.each([
  ["hello.mta.x", 6, "attribute 'mta' missing. Did you mean meta?"],
  ["xs.12", 3, "list index 12 is out of bounds"],
  ['"é" + nope', 6, "undefined variable 'nope'"],
  ["helo", 0, "Did you mean hello?"],
  [" x = 1 + )", 9, "syntax error"],
])("%s is a mistake at %i", (text, offset, message) => {
  expect(resolveInput(scope, text, [])).toEqual({ kind: "mistake", offset, message: expect.stringContaining(message) });
});

test("applying gives a selector, or keeps a mistake in the prompt", () => {
  const applied = (text) => resolveArgument(scope, typed(scope, "f"), text, []);
  expect(showSelector(applied("{ alpha = n; }").selector)).toBe("(f { alpha = n; })");
  expect(applied("{ }").message).toContain("without required argument 'alpha'");
  expect(applied("{ alpha = }")).toMatchObject({ kind: "mistake", offset: 10 });
});

function tab(text, applying = undefined) {
  const { start, end, common } = complete(scope, text, text.length, [{ name: "mine", text: "hello" }], applying);
  return text.slice(0, start) + common + text.slice(end);
}

test.each([
  ["hel", "hello"],
  ["hello.m", "hello.me"],
  ["hello.na", "hello.Name"],
  ["hello.i", 'hello."if"'],
  ['hello."a ', 'hello."a b"'],
  ['hello."a.', 'hello."a.é"'],
  ['hello."a b".', 'hello."a b".c'],
  ["odd", '"odd name"'],
  ["xs.[3", "xs.[3]"],
  ["xs.11", "xs.[11]"],
  ["xs.[3].", "xs.[3].i"],
  ["xs.3.", "xs.3.i"],
  ["1 + pkgs.hello.met", "1 + pkgs.hello.meta"],
  ['"a ${hello.met', '"a ${hello.meta'],
  ["(f { alpha = 1; }).s", "(f { alpha = 1; }).sum"],
  ["f { alpha = hel", "f { alpha = hello"],
  ["f { alpha = 1; al", "f { alpha = 1; also = "],
  ["wrapped { ", "wrapped { gamma = "],
  ["min", "mine"],
  ["mine.met", "mine.meta"],
  ["builtins.attrN", "builtins.attrNames"],
  ["bad.x", "bad.x"],
  ["nope.x", "nope.x"],
  ['n + "hel', 'n + "hel'],
])("Tab turns %s into %s", (text, expected) => expect(tab(text)).toBe(expected));

test("Tab offers the argument names of the function being applied", () => {
  const f = typed(scope, "f");
  expect(complete(scope, "", 0, [], f).candidates).toEqual(["{ alpha = ", "{ also = ", "{ beta = "]);
  expect(tab("{ b", f)).toBe("{ beta = ");
  expect(complete(scope, "xs.[1", 5, []).candidates).toEqual(["[1]", "[10]", "[11]"]);
});

const HOSTS = `let
  host = port: { options._module = { }; pkgs.hello = "hi"; config.services.ssh = { inherit port; }; config.n = 0; };
in { hosts = { a = host 22; b = host 23; }; n = 5; }`;
const path = (text) => ({ steps: parsePath(text).steps });

test.each([
  ["services.ssh.port", { top: "hosts.a.config" }, "path hosts.a.config.services.ssh.port", 22],
  ["services.ssh.port", { cursor: "hosts.b.config.n" }, "path hosts.b.config.services.ssh.port", 23],
  ["port", { top: "hosts.b.config.services.ssh" }, "path hosts.b.config.services.ssh.port", 23],
  ["pkgs.hello", { cursor: "hosts.a.config.n" }, "path hosts.a.pkgs.hello", "hi"],
  ["n", { top: "hosts.a.config" }, "path n", 5],
  ["services.ssh.port + n", { top: "hosts.a" }, "expression services.ssh.port + n", 27],
  ["p = services.ssh.port", { top: "hosts.b" }, "binding p", 23],
])("%s with %o", (text, where, expected, value) => {
  const hosts = openExpr(HOSTS);
  const context = Object.fromEntries(Object.entries(where).map(([name, each]) => [name, path(each)]));
  const { kind, selector } = resolveInput(hosts, text, [], context);
  expect([`${kind} ${showSelector(selector)}`, hosts.valueAt(selector)]).toEqual([expected, value]);
});

test("Tab and mistakes know the names around the cursor", () => {
  const [hosts, context] = [openExpr(HOSTS), { cursor: path("hosts.a.config.n") }];
  expect(
    ["serv", "services.s"].map((text) => complete(hosts, text, text.length, [], undefined, context).common),
  ).toEqual(["services", "ssh"]);
  expect(resolveInput(hosts, "services.shh", [], context).message).toContain("Did you mean ssh?");
  expect(resolveInput(hosts, "servces", [], context).message).toContain("Did you mean services?");
});

test("Tab on a failing value says why it fails", () => {
  expect(complete(scope, "bad.", 4, [])).toMatchObject({ total: 0, failure: "no" });
  expect(complete(scope, "helo.m", 6, []).failure).toContain("Did you mean hello?");
  expect(complete(scope, "hello.z", 7, []).failure).toBeUndefined();
});

test("in a frame, its variables stand in for the root's, and no selector is copied", () => {
  const inFrame = new Scope(scope.opened, () => scope.valueAt(path("hello")));
  const resolve = (text, bindings = []) => resolveInput(inFrame, text, bindings, { frame: "f" });
  expect(["meta", "meta + mesh"].map((text) => inFrame.valueAt(resolve(text).selector))).toEqual([1, 3]);
  expect(resolve("n").message).toContain("undefined variable 'n'");
  expect(complete(inFrame, "mes", 3, [], undefined, { frame: "f" }).common).toBe("mesh");
  const { selector } = resolveInput(inFrame, "kept + n", [resolve("kept = mesh").binding]);
  expect(inFrame.valueAt(selector)).toBe(4);
  for (const form of ["rfc", "nix", "attr", "command"])
    expect(writeSelector(inFrame, selector, form).refusal).toContain("frame");
});
