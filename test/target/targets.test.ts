import { readdirSync } from "node:fs";
import { hostname } from "node:os";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { resolveTarget } from "../../src/target/resolve.ts";
import { Sandbox } from "../support/sandbox.ts";

let box: Sandbox;
let flake: string;

beforeAll(async () => {
  box = await Sandbox.create();
  for (const [name, value] of Object.entries({ ...box.env, NIX_PATH: "" })) vi.stubEnv(name, value);
  const system = await box.evaluate(["-E", "builtins.currentSystem"]);
  const outputs = `{
    packages."${system}".a = "package"; legacyPackages."${system}" = { a = "legacy"; b = "legacy"; }; a = "top"; c."d.e" = [ 1 2 ];
    home = builtins.getEnv "HOME"; outside = builtins.readFile ${box.path("etc/nix/nix.conf")}; new = import ./new.nix;
    unlocked = fetchTarball "file:///none"; nixosConfigurations.box = { options = { }; config.name = "box"; };
  }`;
  box.commit("flake", { "flake.nix": `{ outputs = _: ${outputs}; }`, "default.nix": "1", "sub/x": "" });
  flake = box.write("flake", { "new.nix": "2" });
  box.write(".", { "classic/default.nix": "1", "etc/nixos/configuration.nix": "{ }", "empty/x": "" });
});
afterAll(() => {
  vi.unstubAllEnvs();
  box.remove();
});

describe("what a word names", () => {
  const target = (words, cwd = ".") => resolveTarget(words, box.path(cwd));
  const flakeAt = (ref, fragment = "") => ({ kind: "flake", ref, fragment });

  test("a folder with flake.nix is a flake, unless given with -f", () => {
    for (const word of ["flake", "./flake/", "flake/flake.nix", "flake/sub"])
      expect(target({ target: word })).toEqual(flakeAt(flake));
    expect(target({ target: ".#a%20b" }, "flake")).toEqual(flakeAt(flake, "a b"));
    expect(target({ target: "path:flake?dir=sub" })).toEqual(flakeAt(`path:${flake}?dir=sub`));
    expect(target({ file: "flake" })).toEqual({ kind: "file", path: flake });
  });

  test("a name is the registry's, and a missing file is still a file", () => {
    expect(target({ target: "nixpkgs/nixos-25.05#hello" })).toEqual(flakeAt("nixpkgs/nixos-25.05", "hello"));
    expect(target({ target: "typo.nix" })).toEqual({ kind: "file", path: box.path("typo.nix") });
    expect(target({ target: "channel:x" })).toEqual({ kind: "file", path: "channel:x" });
  });

  test("without a word: the flake, default.nix, <nixpkgs>, the tour", () => {
    expect(target({}, "flake")).toEqual(flakeAt(flake));
    expect(target({}, "classic")).toEqual({ kind: "file", path: box.path("classic") });
    expect(target({ includes: ["nixpkgs=../classic"] }, "empty")).toEqual({ kind: "file", path: "<nixpkgs>" });
    expect(target({ includes: ["nixpkgs=gone"] }, "empty")).toEqual({ kind: "tour" });
  });

  test("NixOS configurations", () => {
    const configuration = box.path("etc/nixos/configuration.nix");
    const text = `import <nixpkgs/nixos> { configuration = ${configuration}; }`;
    expect(target({ target: "etc/nixos" })).toEqual({ kind: "expr", text, isSystem: true, configuration });
    expect(target({ target: "flake", machine: "nixos" })).toEqual(
      flakeAt(flake, `.nixosConfigurations."${hostname()}".config`),
    );
    expect(target({ machine: "nixos", includes: ["nixos-config=empty/x"] })).toEqual({
      kind: "file",
      path: "<nixpkgs/nixos>",
      configuration: box.path("empty/x"),
      isSystem: true,
    });
  });
});

describe("opening a flake", () => {
  test.each([
    ["a", "package"],
    ["b", "legacy"],
    [".a", "top"],
    ['c."d.e".[1]', 2],
  ])("#%s", async (fragment, value) => {
    expect(await box.evaluate([`.#${fragment}`], {}, "flake/sub")).toEqual(value);
  });

  test("a missing attribute lists the places tried, and a missing host the hosts", async () => {
    expect(await box.failure([`${flake}#z`])).toMatch(
      /does not provide attribute 'packages\..*\.z', 'legacyPackages\..*\.z' or 'z'/,
    );
    expect(await box.failure(["--nixos", `${flake}#other`])).toContain("'nixosConfigurations' has box");
    expect(await box.evaluate(["--nixos", `${flake}#box`, "-A", "name"])).toBe("box");
  });

  test("evaluation is pure unless --impure", async () => {
    expect(await box.evaluate([`${flake}#home`])).toBe("");
    expect(await box.evaluate([`${flake}#home`, "--impure"])).toBe(box.env.HOME);
    expect(await box.failure([`${flake}#outside`])).toContain("forbidden in pure evaluation mode");
    expect(await box.failure([`${flake}#unlocked`])).toContain("'fetchTarball' requires a 'sha256' argument");
  });

  test("an untracked file is named as such, at its place in the work tree", async () => {
    const { stderr } = await box.nixplore(["eval", `${flake}#new`]);
    expect(stderr).toContain(`Path 'new.nix' in the repository "${flake}" is not tracked by Git`);
    expect(stderr).toContain(`at ${flake}/flake.nix:3:`);
  });

  test("a tree is not hashed until its store path is needed", async () => {
    const lazy = box.write("lazy", {
      "flake.nix": "{ outputs = { self }: { cheap = import ./a.nix; path = self.outPath; }; }",
      // The module system takes the string of a path as a key, and nixpkgs does so on every start.
      "a.nix":
        "builtins.length (builtins.genericClosure { startSet = [ { key = toString ./a.nix; } ]; operator = x: [ x ]; })",
    });
    await box.run("mkfifo", [`${lazy}/unhashable`]);
    expect(await box.evaluate([`${lazy}#cheap`])).toBe(1);
    expect(await box.failure([`${lazy}#path`])).toContain("unsupported type");
  });

  test("names go through the registries, and an unlocked input is resolved with a warning", async () => {
    const entry = (id, path) =>
      JSON.stringify({ version: 2, flakes: [{ from: { type: "indirect", id }, to: { type: "path", path } }] });
    const user = box.write("user", { "flake.nix": "{ outputs = { self, dep }: { inherit (dep) a; }; }" });
    box.write(".", {
      "home/.config/nix/registry.json": entry("mine", user),
      "etc/nix/registry.json": entry("dep", flake),
    });
    const { stdout, stderr } = await box.nixplore(["eval", "mine#a"]);
    expect([stdout, stderr]).toEqual([
      '"top"\n',
      expect.stringMatching(/^warning: input 'dep' is not in the lock file/),
    ]);
    expect(readdirSync(user)).toEqual(["flake.nix"]);
    expect(await box.failure(["nixpkgs", "--offline"])).toContain(
      "'github:NixOS/nixpkgs/nixpkgs-unstable' is not in the cache",
    );
  });

  test.each([
    ['inputs.a.follows = "b/c";', "input 'a' follows a non-existent input 'b/c'"],
    ['inputs.a.follows = "b"; inputs.b.follows = "a";', "follow cycle detected"],
    ['inputs.a.url = "path:.";', "circular import"],
    ['inputs.a.url = "path:../..";', "input 'a' ('path:../..') points outside its source tree"],
    ['inputs.a.url = "github:a";', "invalid flake input 'a': URL 'github:a' is invalid"],
    ["input = { };", "unsupported attribute 'input'"],
  ])("%s is refused", async (inputs, message) => {
    expect(await box.failure([box.write("bad", { "flake.nix": `{ ${inputs} outputs = _: { }; }` })])).toContain(
      message,
    );
  });
});
