import { describe, expect, test } from "vitest";
import { changeTree } from "../../../src/inspect/changes/change-tree.ts";
import { overlayBlocks } from "../../../src/inspect/overlays/overlays.ts";
import { parsePath } from "../../../src/shared/selectors/parse.ts";
import { scopeOf } from "../../shared/selectors/open.ts";
import { scratch } from "../../support/cli.ts";
import { nixpkgs } from "../../support/outside.ts";

const FILE = `let lib = import ${nixpkgs}/lib; in rec { pkgs = import ${nixpkgs} { system = "x86_64-linux"; config = { }; overlays = [
  (final: prev: { emptyFile = prev.emptyFile.overrideAttrs { first = 1; }; })
  (final: prev: prev // { mine = derivation { name = "mine"; system = "any"; builder = "sh"; }; })
  (lib.composeExtensions (final: prev: { emptyFile = prev.emptyFile.overrideAttrs { second = 2; }; })
    (final: prev: { emptyFile = prev.emptyFile.overrideAttrs { third = 3; }; }))
  (final: prev: { tools = prev.tools or { } // { inner = final.mine; }; })
]; };
system = lib.evalModules { modules = [ { _module.args = { inherit pkgs; }; }
  ({ pkgs, ... }: { options.packages = lib.mkOption { default = [ pkgs.mine ]; }; }) ]; }; }`;

const open = () => scopeOf({ kind: "file", path: scratch({ "default.nix": FILE }) });

describe.skipIf(!nixpkgs)("overlays (skipped without NIXPLORE_NIXPKGS)", () => {
  test("a card lists those that define the package, in order, with their lines", () => {
    const scope = open();
    const listed = (path: string) =>
      overlayBlocks(scope, parsePath(path))[1]?.fields.map(({ label, value }) => `${label} ${value[0].text}`);
    expect(listed("pkgs.emptyFile")).toEqual([
      "overlay 1 default.nix:2",
      "overlay 3 default.nix:4",
      "overlay 3 default.nix:5",
    ]);
    expect(listed("pkgs.tools.inner")).toEqual(["overlay 4 default.nix:6"]);
    expect(listed("pkgs.emptyDirectory")).toBeUndefined();
    scope.valueAt(parsePath("system.config.packages.[0]"));
    expect(listed("system.config.packages.[0]")).toEqual(["overlay 2 default.nix:3"]);
  });

  test("a package is compared with what it was before them", () => {
    const scope = open();
    const rows = (path: string) =>
      changeTree(scope, { kind: "overlays", selector: parsePath(path) })
        .list([])
        .rows.map(({ id }) => id);
    expect(rows("pkgs.emptyFile")).toEqual(["added first", "added second", "added third"]);
    expect(rows("pkgs.mine")).toEqual(["added mine"]);
    expect(() => rows("pkgs.emptyDirectory")).toThrow("no overlay defines");
  });
});
