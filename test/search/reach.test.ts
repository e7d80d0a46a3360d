import { createServer } from "node:http";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { omissionsOf } from "../../src/search/index/omissions.ts";
import { openTarget } from "../../src/target/open.ts";
import { Scope } from "../../src/target/scope.ts";
import { nixpkgs } from "../support/outside.ts";
import { emptyCache, rootOf, searched } from "./support.ts";

beforeEach(() => void emptyCache());

const PACKAGES = `
  let
    drv = name: meta: { type = "derivation"; inherit name meta; passthru.hidden = 1; };
    filler = builtins.listToAttrs (builtins.genList (n: { name = "pkg\${toString n}"; value = drv "p-1" { }; }) 600);
    make = system: let pkgs = filler // {
      callPackage = f: f pkgs;
      inherit pkgs;
      snake2Packages = { requests = drv "requests-1" { description = "Talks HTTP"; }; };
      buildPackages = make system;
      pkgsCross = { arm = make "arm"; mips = make "mips"; };
      ripgrep = drv "ripgrep-14" { description = "Searches files on \${system}"; mainProgram = "rg"; };
      gone = throw "'gone' has been removed";
      unreadable = import /no/such/file.nix;
      lib = { strings = {
        /** Shouts a text. */
        toUpper = text: text;
      }; };
      snakePackages = { requests = drv "requests-2" { description = "Talks HTTP"; }; };
      desktop = { recurseForDerivations = true; apps = { recurseForDerivations = true; viewer = drv "eog-1" { }; }; };
    }; in pkgs;
  in make "x86"`;

describe("a package set", () => {
  test("is searched by name, program and description, in marked and unmarked sets, past failing values", async () => {
    const { find } = await searched(rootOf(PACKAGES));
    expect(find("rg")[0]).toBe("ripgrep");
    expect(find("talks http")).toEqual(["snakePackages.requests"]);
    expect(find("eog")[0]).toBe("desktop.apps.viewer");
    expect(find("shouts")).toEqual(["lib.strings.toUpper"]);
    expect(find("unreadable")).toEqual(["unreadable"]);
    expect(find("hidden")).toEqual([]);
    expect(find("ripgrep")).toEqual(["ripgrep"]);
  });

  test("is searched from inside a copy", async () => {
    const { find } = await searched(rootOf(PACKAGES, { base: "pkgsCross.arm" }));
    expect(find("searches files on arm")).toEqual(["pkgsCross.arm.ripgrep"]);
  });

  test("gives nested names without descriptions, and the rest later", async () => {
    const names = await searched(rootOf(PACKAGES), { namesOnly: true });
    expect(names.find("requests")).toEqual(["snakePackages.requests", "snake2Packages.requests"]);
    expect(names.find("talks")).toEqual([]);
    const whole = await searched(rootOf(PACKAGES));
    expect(whole.find("talks")).toEqual(["snakePackages.requests"]);
  });
});

describe("any other value", () => {
  test("is searched through sets and lists, the shallow first", async () => {
    const { find } = await searched(
      rootOf('{ a = [ 1 { b = [ { port = 1; } ]; port = 2; } ]; "é x".port = "open sesame"; }'),
    );
    expect(find("port")).toEqual(['"é x".port', "a.[1].port", "a.[1].b.[0].port"]);
    expect(find("sesame")).toEqual(['"é x".port']);
  });

  test("has each cycle once", async () => {
    const { find, search } = await searched(
      rootOf("let x = { self = x; inner = { up = x; leaf = 1; list = [ x ]; }; }; in x"),
    );
    expect([find("leaf"), omissionsOf(search.entries)]).toEqual([["inner.leaf"], []]);
  });

  test("is cut short where it never ends, and says so", async () => {
    const text = `let tree = n: { left = tree (n + 1); right = tree (n + 1); }; chain = n: { "k\${toString n}" = chain (n + 1); };
      in { tree = tree 0; chain = chain 0; loop = let x = x; in x; deep = let f = n: 1 + f n; in f 0;
           a.b.c.d.e.f.g.h.i.j.k.l.m.n.o.p.needle = 1; }`;
    const { find, search } = await searched(rootOf(text));
    expect(find("needle")).toEqual(["a.b.c.d.e.f.g.h.i.j.k.l.m.n.o.p.needle"]);
    expect(omissionsOf(search.entries)).toEqual([
      expect.stringMatching(/too deep or too large.*: (chain.*, tree|tree.*, chain)/),
    ]);
    expect(search.progress.entries).toBeLessThan(30_000);
  });

  test("gets past a value that takes forever", async () => {
    const text = "let fib = n: if n < 2 then n else fib (n - 1) + fib (n - 2); in { a = fib 200; b.needle = 1; }";
    const { find, search } = await searched(rootOf(text));
    expect([find("needle"), search.hits("a", 1)[0].kind]).toEqual([["b.needle"], "endless"]);
  });

  test("has only this system's part of a flake's outputs", async () => {
    const text = '{ packages = { "${builtins.currentSystem}".tool = 1; "mips-netbsd".tool = 1; }; }';
    expect((await searched(rootOf(text))).find("tool")).toHaveLength(1);
  });

  test("is searched without a download", async () => {
    const requests = [];
    const server = createServer((request, response) => response.end(String(requests.push(request.url))));
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => server.close());
    const text = `{ remote = import (builtins.fetchurl "http://127.0.0.1:${server.address().port}/a.nix"); near.needle = 1; }`;
    const { find, search } = await searched(rootOf(text, { offline: false }));
    expect([find("needle"), requests]).toEqual([["near.needle"], []]);
    expect(omissionsOf(search.entries)).toEqual([
      "did not search 1 value that would need a download or a build: remote",
    ]);
  });
});

describe.skipIf(!nixpkgs)("a module system (skipped without nixpkgs)", () => {
  const SYSTEM = `with import ${nixpkgs}/lib; evalModules { modules = [
    (mkRenamedOptionModule [ "services" "teapot" "on" ] [ "services" "teapot" "enable" ])
    { options.services.teapot = {
        enable = mkEnableOption "brewing";
        size = mkOption { type = types.int; description = "In {var}\`cups\`."; };
        guests = mkOption { default = { }; type = types.attrsOf (types.submodule { options.sugar = mkOption { description = "Lumps."; }; }); };
        lid = mkOption { default = { }; type = types.submodule { options.colour = mkOption { default = "red"; }; }; };
    }; } ]; }`;

  test.each([
    ["", "config.services.teapot.enable", "config.services.teapot.lid.colour"],
    ["config", "config.services.teapot.enable", "config.services.teapot.lid.colour"],
    ["options", "options.services.teapot.enable", "(options.services.teapot.lid.type.getSubOptions [ ]).colour"],
  ])("is searched by its options from '%s'", async (base, enable, colour) => {
    const root = rootOf(SYSTEM, { base });
    const { find, search } = await searched(root);
    expect([find("teapot")[0], find("brewing"), find("colour")]).toEqual([enable, [enable], [colour]]);
    expect(search.hits("cups", 1)[0].summary.text).toBe("signed integer: In cups.");
    expect(search.hits("teapot.on", 9).find(({ label }) => label.text.endsWith(".on")).kind).toBe("hidden option");
    const [sugar] = search.hits("lumps", 1);
    expect(sugar.label.text).toMatch(/services\.teapot\.guests\.<name>\.sugar$/);
    const scope = new Scope(openTarget(root.spec, { log: () => {} }));
    expect(scope.valueAt(sugar.selector).names(scope.evaluator.symbols)).toContain("description");
  });
});
