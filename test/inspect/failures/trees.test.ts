import { describe, expect, it } from "vitest";
import { logTree } from "../../../src/inspect/failures/log-tree.ts";
import { stackTree } from "../../../src/inspect/failures/stack-tree.ts";
import { nixplore } from "../../support/cli.ts";
import { nixpkgs } from "../../support/outside.ts";
import { at, modules, project } from "./project.ts";

const labels = ({ rows }) => rows.map(({ label }) => label.text);
const texts = ({ rows }) =>
  rows.map(({ label, summary }) => `${label.text} ${summary.map(({ text }) => text).join("")}`.trim());
const inFrame = (frame: string, text: string) => ({ origin: { text, bindings: [], frame }, steps: [] });

const OLD = { "library/default.nix": ['{ old = builtins.warn "old is going" 1; twice = f: x: f (f x); }'] };

describe("a warning", () => {
  it.each([
    ["a selection", ["let l = import <library>; in", "1 +", "l.old"], 3],
    ["a with", ["with import <library>;", "[", "old ]"], 3],
    ["an inherited name", ["let", "inherit (import <library>) old;", "in [ old ]"], 2],
  ])("names my line of %s", (_, lines, line) => {
    const { print, log } = project({ "default.nix": lines, ...OLD });
    print(at(""));
    expect(log).toEqual([`evaluation warning: old is going\n  caused by default.nix:${line}`]);
  });

  it("names the library when no file of mine was on the way", () => {
    const { print, log } = project({ "default.nix": ["import <library>"], ...OLD });
    print(at("old"));
    expect(log[0]).toContain("no file of yours was on the way; it came from <library>/default.nix:1");
  });

  it("is known in a trace that calls itself one, and no other trace is touched", () => {
    const { print, log } = project({
      "default.nix": ["with import <library>; [", "old plain ]"],
      "library/default.nix": ['{ old = builtins.trace "warning: old" 1; plain = builtins.trace "note" 1; }'],
    });
    print(at(""));
    expect(log).toEqual(["trace: warning: old\n  caused by default.nix:2", "trace: note"]);
  });

  it("names the line that passed along a package which warns when it is used", () => {
    const { print, log } = project({
      "default.nix": ["with import <library>; { env = join [", "fresh", "stale", "]; }"],
      "library/default.nix": [
        'rec { fresh = { drvPath = "a"; outPath = "b"; }; join = toString;',
        'stale = builtins.mapAttrs (_: builtins.warn "stale is now fresh") fresh; }',
      ],
    });
    print(at(""));
    expect(log).toEqual(["evaluation warning: stale is now fresh\n  caused by default.nix:3"]);
  });

  it("names the definition where a library shows its collected warnings itself", () => {
    const { print, log } = project({
      "default.nix": ["import <library> {", "git.userName = 1; }"],
      "library/default.nix": [
        'settings: let config.warnings = [ "git.userName is renamed" ];',
        'in builtins.foldl\' (x: w: builtins.trace "warning: ${w}" x) 1 config.warnings',
      ],
    });
    print(at(""));
    expect(log).toEqual(["trace: warning: git.userName is renamed\n  caused by default.nix:2"]);
  });

  it("knows its place after a failure that was caught, and in a hot loop", () => {
    const { print, log } = project({
      "default.nix": [
        'let caught = builtins.tryEval (1 + throw "x"); step = sum: n:',
        'if n == 15000 then builtins.warn "late" sum',
        "else sum + n; in builtins.seq caught (builtins.foldl' step 0 (builtins.genList (n: n) 15001))",
      ],
    });
    print(at(""));
    expect(log).toEqual(["evaluation warning: late\n  caused by default.nix:2"]);
  });

  it.each([
    [[], { NIX_ABORT_ON_WARN: "1" }],
    [["--option", "abort-on-warn", "true"], {}],
  ])("ends the evaluation with %j %j, past tryEval", (flags, env) => {
    const { status, stderr } = nixplore(["eval", ...flags, "-E", 'builtins.tryEval (builtins.warn "w" 1)'], { env });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/evaluation warning: w\n.*as abort-on-warn is set/s)]);
  });
});

describe("the stack of a failure", () => {
  const open = () => {
    const opened = project({
      "default.nix": [
        'let library = import <library>; limit = 100; unused = abort "lazy";',
        '  check = { port, scheme ? "http" }@all: with { extra = 5; map = 0; };',
        '    if port > limit then throw "bad ${toString extra}" else all;',
        "in { fine = 1; v =",
        "  library.twice check { port = 70000; }; }",
      ],
      ...OLD,
    });
    return { ...opened, tree: stackTree(opened.scope, { kind: "stack", selector: at("v") }) };
  };

  it("starts in my innermost frame, with the library's folded", () => {
    const { tree } = open();
    const root = tree.list([]);
    expect(labels(root)).toEqual(["default.nix:3", "1 library frame", "default.nix:5"]);
    expect([root.focus, root.rows[0].startsOpen]).toEqual([[root.rows[0].id], true]);
    expect(labels(tree.list([root.rows[1].id]))).toEqual(["<library>/default.nix:1"]);
    expect(tree.card(root.focus, false).definition).toMatchObject({ line: 3 });
  });

  it("lists a frame's variables without evaluating them, those in use first", () => {
    const { tree, print } = open();
    const variables = tree.list(tree.list([]).focus);
    expect(labels(variables)).toEqual(["extra", "port", "scheme", "all", "library", "limit", "unused", "check"]);
    expect(variables.rows.slice(0, 3).map(({ selector }) => print(selector))).toEqual(["5", "70000", '"http"']);
  });

  it("evaluates in a frame as Nix would there", () => {
    const { tree, print } = open();
    const { rows } = tree.list([]);
    expect(print(inFrame(rows[0].frame, "map (n: n + extra) [ port limit ]"))).toBe("[ 70005 105 ]");
    expect(print(inFrame(tree.list([rows[1].id]).rows[0].frame, "x.port"))).toBe("70000");
    expect(() => print(inFrame(rows[2].frame, "port"))).toThrow("undefined variable 'port'");
  });

  it("is refused for a value that does not fail", () => {
    expect(() => stackTree(open().scope, { kind: "stack", selector: at("fine") }).list([])).toThrow("does not fail");
  });
});

describe("the log", () => {
  const DOUBLE = {
    "default.nix": ["let", "  double = n:", "    n * 2;", "  idle = 1 + 1;", "  # nothing", "in map double [ 3 4 ]"],
  };
  const broken = (line: number, file = "default.nix", files = DOUBLE) => {
    const opened = project(files, { breakpoints: [{ file, line }] });
    opened.print(at(""));
    return { ...opened, tree: logTree(opened.scope, at("")) };
  };

  it("lists a warning once, with its stack and its line to edit", () => {
    const { scope, print } = project({ "default.nix": ["map (n:", 'builtins.warn "careful" n) [ 1 2 ]'] });
    const tree = logTree(scope, at(""));
    expect(tree.list([]).rows).toEqual([]);
    print(at(""));
    const { rows } = tree.list([]);
    expect(texts({ rows })).toEqual(["default.nix:2 2× careful"]);
    expect(tree.card([rows[0].id], false).definition).toMatchObject({ line: 2 });
    const stack = stackTree(scope, rows[0].why);
    expect(print(stack.list(stack.list([]).focus).rows[0].selector)).toBe("1");
  });

  it.each([2, 3])("collects each run of line %i with its variables", (line) => {
    const { tree, print } = broken(line);
    const [{ id }] = tree.list([]).rows;
    expect(texts(tree.list([id]))).toEqual(["hit 1 n = 3", "hit 2 n = 4"]);
    expect(print(tree.list([id, "1"]).rows[0].selector)).toBe("4");
  });

  it("sees a line that binds only a constant", () => {
    const { tree } = broken(2, "default.nix", { "default.nix": ["{ a.b = 1;", "a.c = 2; }"] });
    expect(texts(tree.list([]))).toEqual(["default.nix:2 1 hit"]);
  });

  it.each([
    [4, "default.nix", "never ran, so far"],
    [5, "default.nix", "never ran: no expression starts on this line"],
    [1, "other.nix", "never ran: no such file has been loaded"],
  ])("says that line %i of %s never ran", (line, file, words) => {
    expect(texts(broken(line, file).tree.list([]))).toEqual([`${file}:${line} ${words}`]);
  });

  it("keeps the first hundred calls of break, and counts the rest", () => {
    const { scope, print } = project({ "default.nix": ["builtins.genList (n: builtins.break n) 150"] });
    print(at(""));
    const tree = logTree(scope, at(""));
    expect(texts(tree.list([]))).toEqual(["break at default.nix:1 150 hits, the first 100 kept"]);
    expect(tree.list([tree.list([]).rows[0].id]).rows).toHaveLength(100);
  });

  it.skipIf(!nixpkgs)(
    "adds a module system's failed assertions and warnings, each once (needs NIXPLORE_NIXPKGS)",
    () => {
      const { scope } = modules({
        "x.nix": [
          "{",
          "old.enable = true;",
          'assertions = [ { assertion = true; message = abort "unread"; } { assertion = false; message = "a" + "b"; } ]; }',
        ],
      });
      expect(texts(logTree(scope, at("type")).list([]))).toEqual(["x.nix:3 ab", "x.nix:2 old.enable will go away"]);
      const warned = modules({ "x.nix": ["{", "old.enable = true; }"] });
      warned.print(at("config.system"));
      expect(warned.log).toEqual(["evaluation warning: old.enable will go away\n  caused by x.nix:2"]);
      expect(texts(logTree(warned.scope, at("")).list([]))).toEqual(["x.nix:2 old.enable will go away"]);
    },
  );
});
