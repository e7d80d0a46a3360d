import { describe, expect, it } from "vitest";
import type { NixError } from "../../../evaluator/errors/error.ts";
import { layoutCard } from "../../../src/explorer/text/layout.ts";
import { describeAt } from "../../../src/inspect/cards/describe.ts";
import { shortMessage } from "../../../src/inspect/failures/report.ts";
import { nixplore, scratch } from "../../support/cli.ts";
import { nixpkgs } from "../../support/outside.ts";
import { at, modules, project } from "./project.ts";

const PACKAGES = [
  'let make = name: inputs: derivation { inherit name inputs; builder = "sh"; system = "any"; }; in rec {',
  "  inherit make;",
  '  free = make "free-1" [ ];',
  `  closed = make "closed-1" [ ] // { outPath = throw "Refusing to evaluate package 'closed-1' because it is unfree"; };`,
  '  viewer = make "viewer-2" [ closed ];',
  "}",
];

describe("an explanation", () => {
  it("gives my lines from the outside in, and none of a library's", () => {
    const { explain } = project({
      "default.nix": ["let check = import <library>;", "  port = check 70000;", "in", "  port + 1"],
      "library/default.nix": ['n: if n > 65535 then throw "too high" else n'],
    });
    expect(explain()).toEqual(["On the way:", "default.nix:4 port + 1", "default.nix:2 port = check 70000;"]);
  });

  it("says where it failed when no file of mine was on the way", () => {
    const { explain } = project({
      "default.nix": ["import <library>"],
      "library/default.nix": ["{", "a = 1 + { }; }"],
    });
    expect(explain("a")).toEqual(["On the way:", "no file of yours; it failed in <library>/default.nix:2"]);
  });

  it("shows a cycle through an overlay, back to its start", () => {
    const { explain } = project({
      "default.nix": ["import <library> (final: prev: {", "  a = final.b + 1;", "  b = final.a + prev.b;", "})"],
      "library/default.nix": ["overlay: let prev = { b = 1; }; final = prev // overlay final prev; in final"],
    });
    expect(explain("a")).toEqual([
      "The cycle:",
      "default.nix:2 a = final.b + 1;",
      "default.nix:3 b = final.a + prev.b;",
      "back to default.nix:2",
    ]);
  });

  it("shows the calls that repeat once", () => {
    const cwd = scratch({ "r.nix": "let\nping = n: pong (n + 1);\npong = n: 1 + ping n;\nin\nping 0" });
    const { status, stderr } = nixplore(["eval", "-f", "r.nix"], { cwd });
    const [, round, before] = stderr.split(/^The calls that repeat:|^On the way:/m);
    expect([status, round.match(/^ {2}r\.nix:\d/gm)?.sort(), before.trim()]).toEqual([
      1,
      ["  r.nix:2", "  r.nix:3"],
      "r.nix:5  ping 0",
    ]);
  });

  it("fits one screen however many of my lines there are", () => {
    const chain = Array.from({ length: 100 }, (_, i) => `v${i} = v${i + 1} + 1;`);
    const lines = project({ "default.nix": ["let", ...chain, 'v100 = throw "end"; in v0'] }).explain();
    expect(lines.length).toBeLessThanOrEqual(18);
    expect(lines.slice(-2)).toEqual(["default.nix:101 v99 = v100 + 1;", 'default.nix:102 v100 = throw "end"; in v0']);
  });

  it("leads from a refused package to the item that asked for the first of the chain", () => {
    const { explain } = project({
      "default.nix": [
        'let pkgs = import <library>; in (pkgs.make "env" (import ./list.nix pkgs).home.packages).drvPath',
      ],
      "list.nix": ["pkgs: {", "home.packages = with pkgs; [", "free", "viewer", "]; }"],
      "library/default.nix": PACKAGES,
    });
    expect(explain()).toEqual(
      expect.arrayContaining(["option home.packages", "list.nix:4 viewer", "packages env → viewer-2 → closed-1"]),
    );
    expect(explain().join()).not.toContain("list.nix:3");
  });

  it("follows a refused package through a variable to the option", () => {
    const { explain } = project({
      "default.nix": ['let pkgs = import <library>; in (pkgs.make "env" (import ./list.nix pkgs).tools).drvPath'],
      "list.nix": ["pkgs: let", "mine = pkgs.closed;", "in {", "tools = [ mine ]; }"],
      "library/default.nix": PACKAGES,
    });
    expect(explain()).toEqual(
      expect.arrayContaining(["option tools", "list.nix:4 tools = [ mine ]; }", "list.nix:2 mine = pkgs.closed;"]),
    );
  });

  it("tops the card", () => {
    const { scope } = project({ "default.nix": ['let f = x: throw "no";', "in { v =", "f 1; }"] });
    const lines = layoutCard(describeAt(scope, at("v")), 80).map((line) => line.map(({ text }) => text).join(""));
    expect(lines.filter((line) => line !== "").slice(0, 5)).toEqual([
      "error",
      "no",
      "On the way",
      "default.nix:3",
      "  f 1; }",
    ]);
  });

  it("is left out where a typed expression is all there is", () => {
    expect(nixplore(["eval", "-E", "1 + { }"]).stderr.trimEnd()).toMatch(/\^$/);
  });
});

describe.skipIf(!nixpkgs)("an explanation in a module system (needs NIXPLORE_NIXPKGS)", () => {
  it("shows the options of a cycle between my lines", () => {
    const { explain } = modules({
      "x.nix": ["{ config, ... }: {", "a = config.b; }"],
      "y.nix": ["{ config, ... }: { b = config.a; }"],
    });
    expect(explain("config.a")).toEqual([
      "The cycle:",
      "option a",
      "x.nix:2 a = config.b; }",
      "option b",
      "y.nix:1 { config, ... }: { b = config.a; }",
      "back to a",
    ]);
  });

  it("shows config read in imports", () => {
    const { explain } = modules({ "x.nix": ["{ config, ... }: {", "imports = [ config.a ]; }"] });
    expect(explain("config.a").slice(0, 3)).toEqual([
      "The cycle:",
      "x.nix:2 imports = [ config.a ]; }",
      "config, before all modules are known",
    ]);
  });

  it.each([
    [
      "a conflict",
      "a",
      { "x.nix": ["{", "a = 1; }"], "y.nix": ["{ config = {", "b = 1;", "a = 2; }; }"] },
      ["x.nix:2", "y.nix:3"],
    ],
    [
      "a conflict in one file",
      "a",
      { "x.nix": ["{ lib, ... }: lib.mkMerge [", "{ a = 1; }", "{ a = 2; } ]"] },
      ["x.nix:2", "x.nix:3"],
    ],
    ["an item of a wrong type", "ports", { "x.nix": ["{ ports = [", "1", '"2"', "]; }"] }, ["x.nix:3"]],
    [
      "a wrong type in a submodule",
      "users",
      { "x.nix": ["{ users.ann.uid = 1;", "users.bob = {", 'uid = "2"; }; }'] },
      ["x.nix:3"],
    ],
    [
      "an imported submodule",
      "users",
      { "x.nix": ["{ users.ann = import ./part.nix; }"], "part.nix": ["{", "", 'uid = "2"; }'] },
      ["part.nix:3"],
    ],
    ["an unknown option", "a", { "x.nix": ["{ a = 1;", "web.enabel = true; }"] }, ["x.nix:2"]],
    ["a missing import", "a", { "x.nix": ["{ imports = [", "./gone.nix ]; }"] }, ["x.nix:2"]],
    [
      "my own assertion",
      "system",
      { "x.nix": ["{ assertions = [ { assertion = false;", 'message = "no"; } ]; }'] },
      ["x.nix:2"],
    ],
  ])("starts with the definitions of %s", (_, option, files, places) => {
    const [title, ...rows] = modules(files).explain(`config.${option}`);
    const shown = rows.slice(0, places.length).map((row) => row.split(" ")[0]);
    expect([title, ...shown.sort()]).toEqual(["Defined at:", ...places]);
  });

  it("gives my settings of a module that fails by itself", () => {
    const { explain } = modules({ "x.nix": ["{", "web.enable = true; }"] });
    expect(explain("config.web.page").slice(-2)).toEqual([
      "Your settings that bear on it:",
      "x.nix:2 web.enable = true; }",
    ]);
  });

  it("puts my line and the suggestion into a short message", () => {
    const { scope, errorAt } = modules({ "x.nix": ["{", "web.enabel = true; }"] });
    expect(shortMessage(scope.evaluator, errorAt("config.a") as NixError)).toMatch(
      /^The option `web.enabel' does not exist at x.nix:2\. Did you mean `web.enable'/,
    );
  });

  it("names a flake's file in the work tree, and not in the store", () => {
    const cwd = scratch({
      "flake.nix": `{ outputs = _: { v = (import ${nixpkgs}/lib).evalModules { modules = [ ./mine.nix ]; }; }; }`,
      "mine.nix": "{ typo = 1; }",
    });
    const { stderr } = nixplore(["eval", "--impure", ".#v.config"], { cwd });
    expect(stderr).toContain(`- In \`${cwd}/mine.nix'`);
    expect(stderr).not.toMatch(/store\/\S*mine\.nix/);
  });
});
