// The clock is the test's own: it moves only when a program says `spend N`, so every figure is exact.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { type Entry, Profiler } from "../../../src/inspect/profile/profile.ts";
import { profileTree } from "../../../src/inspect/profile/tree.ts";
import type { TargetSpec } from "../../../src/shared/protocol/target.ts";
import { ROOT } from "../../../src/shared/selectors/selector.ts";
import { openTarget } from "../../../src/target/open.ts";
import { Scope } from "../../../src/target/scope.ts";
import { nixplore, scratch } from "../../support/cli.ts";
import { specOf } from "../../support/evaluate.ts";
import { nixpkgs } from "../../support/outside.ts";

afterEach(() => vi.restoreAllMocks());

/** `spend N value` takes N milliseconds. It reads a variable, since the explorer's profile mutes traces. */
const SPEND = 'spend = ms: builtins.seq (builtins.getEnv "spend ${toString ms}");';
const DERIVATION = 'drv = name: input: derivation { inherit name input; system = "x"; builder = "x"; };';

function opener(poll = () => {}) {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const getEnv = (name: string) => {
    now += Number(/^spend (\d+)$/.exec(name)?.[1] ?? 0);
    return "";
  };
  return (spec: TargetSpec) => openTarget(spec, { log: () => {}, poll, wrapHost: (host) => ({ ...host, getEnv }) });
}

function specFor(mine: Record<string, string>, theirs: Record<string, string> = {}): TargetSpec {
  const includes = [`theirs=${scratch(theirs)}`];
  return specOf({ kind: "file", path: join(scratch(mine), "default.nix") }, { includes });
}

function profiled(mine: Record<string, string>, theirs?: Record<string, string>): Profiler {
  const profiler = new Profiler(new Scope(opener()(specFor(mine, theirs))));
  profiler.run(() => ROOT);
  return profiler;
}

const times = (entries: readonly Entry[]) => entries.map(({ name, ms }) => `${name} ${ms}`);

test("my costliest lines come first, and another's code counts for the line that calls it", () => {
  const { ms, tables } = profiled(
    {
      "default.nix": "let f = import <theirs/f.nix>; in {\n a = f 10;\n b = f 30;\n c = import ./c.nix;\n}",
      "c.nix": `let ${SPEND} in spend 5 1`,
    },
    { "f.nix": `let ${SPEND} in ms: spend ms 1` },
  ).profile();
  expect(ms).toBe(45);
  expect(times(tables.lines)).toEqual(["default.nix:3 30", "default.nix:2 10", "c.nix:1 5"]);
  expect(times(tables.inputs)).toEqual(["<theirs> 40", "my files 5"]);
});

const PACKAGES = {
  "pkgs.nix": `let ${SPEND} ${DERIVATION} in rec {
    libc = drv "libc" (spend 7 1);
    big = drv "big" [ libc (spend 20 1) ];
    small = drv "small" [ libc (spend 2 1) ];
    env = drv "env";
  }`,
};
const ENV = { "default.nix": "with import <theirs/pkgs.nix>; env [\n big\n small\n]" };

test("a line pays for the package that it names, with what that is the first to need", () => {
  const { tables, derivations } = profiled(ENV, PACKAGES).profile();
  expect(derivations).toBe(4);
  expect(times(tables.lines)).toEqual(["default.nix:2 27", "default.nix:3 2"]);
  expect(times(tables.packages)).toEqual(["big 27", "small 2"]);
  expect(times(tables.packages[0].parts)).toEqual(["big 20", "libc 7"]);
});

test("the folded stacks run from the outermost frame, in microseconds", () => {
  expect(profiled(ENV, PACKAGES).folded().split("\n")).toContain(
    "default.nix:1;derivation env;default.nix:2;derivation big;derivation libc;<theirs>/pkgs.nix 7000",
  );
});

test("a deep recursion is one round in the stacks", () => {
  const program = `let ${SPEND}\n even = n: if n == 0 then 0 else 1 + odd (n - 1);\n odd = n: spend 1 (even (n - 1));\nin even 100`;
  expect(profiled({ "default.nix": program }).folded()).toBe(
    "default.nix:4;default.nix:2;default.nix:3;default.nix:1 50000\n",
  );
});

test("a part that fails is named and passed over, and an endless value is refused", () => {
  const { ms, failed } = profiled({ "default.nix": `let ${SPEND} in { a.b = throw "no"; c = spend 3 1; }` }).profile();
  expect({ ms, failed }).toEqual({ ms: 3, failed: ["a.b"] });
  expect(() => profiled({ "default.nix": "let f = n: [ (f n) (f n) ]; in f 0" })).toThrow("more than 200 levels");
});

test("the tree goes on after a cancel, and has bars and the source of each line", () => {
  let polls = 0;
  const open = opener(() => {
    if (++polls === 1) throw new Error("cancelled");
  });
  const loop = "builtins.foldl' (a: b: a + b) 0 (builtins.genList (i: i) 1000)";
  const spec = specFor(
    { "default.nix": `let ${SPEND} f = import <theirs/f.nix>; in [\n (f 30)\n (${loop})\n (f 10)\n]` },
    { "f.nix": `let ${SPEND} in ms: spend ms 1` },
  );
  const tree = profileTree(new Scope(open(spec)), { kind: "profile", selector: ROOT }, open);
  expect(() => tree.list([])).toThrow("cancelled");
  expect(tree.list(["lines"]).rows.map(({ id, share }) => [id, share])).toEqual([
    ["default.nix:2", 0.75],
    ["default.nix:4", 0.25],
  ]);
  const { definition, blocks } = tree.card(["lines", "default.nix:4"], false);
  expect(definition?.line).toBe(4);
  expect(blocks).toContainEqual(expect.objectContaining({ kind: "source", focusLine: 4 }));
  expect(() => tree.list(["lines", "gone.nix:1"])).toThrow("took no time");
});

test("what a cancel undoes is not counted twice", () => {
  let polls = 0;
  const open = opener(() => {
    if (++polls === 1) throw new Error("cancelled");
  });
  const loop = "builtins.foldl' (a: b: a + b) 0 (builtins.genList (i: i) 1000)";
  const spec = specFor({
    "default.nix": `let ${SPEND} ${DERIVATION} in [ (builtins.seq (drv "a" (spend 5 1)).drvPath (${loop})) ]`,
  });
  const tree = profileTree(new Scope(open(spec)), { kind: "profile", selector: ROOT }, open);
  expect(() => tree.list([])).toThrow("cancelled");
  expect(tree.list([]).row.summary[0].text).toBe("5.0 ms, 1 derivation");
});

describe.skipIf(!nixpkgs)("with NIXPLORE_NIXPKGS", () => {
  test("time goes to options and modules, and a module's to my line that enables it", () => {
    const { tables } = profiled(
      {
        "default.nix": `(import ${nixpkgs}/lib).evalModules { modules = [ <theirs/web.nix> ./host.nix ]; }`,
        "host.nix": "{\n web.enable = true;\n}",
      },
      {
        "web.nix": `{ config, lib, ... }: let ${SPEND} in {
          options.web = { enable = lib.mkEnableOption "web"; page = lib.mkOption { type = lib.types.str; }; };
          config.web.page = lib.mkIf config.web.enable (spend 12 "hello");
        }`,
      },
    ).profile();
    expect(times(tables.lines)).toEqual(["host.nix:2 12"]);
    expect(times(tables.modules)).toEqual(["<theirs>/web.nix 12"]);
    expect(times(tables.options)).toEqual(["web.page 12"]);
  });

  test("each instance of nixpkgs is counted where it is asked for", () => {
    const make = `(import ${nixpkgs} { system = "x86_64-linux"; config = { }; overlays = [ ]; })`;
    const program = `[\n (map (_: ${make}.path) [ 1 2 ])\n ${make}.pkgsi686Linux.path\n]`;
    const { nixpkgs: callers } = profiled({ "default.nix": program }).profile();
    expect(callers.map(({ name, count }) => `${name} ${count}`)).toEqual(["default.nix:2 2", "default.nix:3 2"]);
  });
});

describe("the command", () => {
  const files = {
    "default.nix":
      '{\n  a = builtins.foldl\' (a: b: a + b) 0 (builtins.genList (i: i) 200000);\n  b = throw "no b";\n}',
  };

  test("prints my line with its source, as text and as JSON, and writes the stacks", () => {
    const cwd = scratch(files);
    const text = nixplore(["profile", "-f", ".", "-A", "a", "--folded", "stacks.txt"], { cwd });
    expect(text).toMatchObject({ status: 0, stderr: "" });
    expect(text.stdout).toMatch(/^my lines .*% {2}default.nix:2 {2}a = builtins.foldl'/m);
    expect(readFileSync(join(cwd, "stacks.txt"), "utf8")).toMatch(/^default.nix:2 \d+$/m);
    const { lines, nixpkgs } = JSON.parse(nixplore(["profile", "--json", "-f", ".", "-A", "a"], { cwd }).stdout);
    expect(lines[0]).toMatchObject({ name: "default.nix:2", file: expect.stringMatching(/default.nix$/), line: 2 });
    expect(nixpkgs).toEqual({ count: 0, from: [] });
  });

  test.each([
    [["-A", "b"], "no b"],
    [["-A", "c"], "attribute 'c' missing"],
    [["-A", "a", "--folded", "no/such/folder"], "cannot write the stacks to 'no/such/folder'"],
  ])("with %j it says what is wrong", (args, message) => {
    const { status, stdout, stderr } = nixplore(["profile", "-f", ".", ...args], { cwd: scratch(files) });
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toContain(message);
  });
});
