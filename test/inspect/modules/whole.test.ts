import { describe, expect, test } from "vitest";
import { packageLists, wholeAround, wholeAt } from "../../../src/inspect/modules/whole.ts";
import { showSelector } from "../../../src/shared/selectors/format.ts";
import { parsePath } from "../../../src/shared/selectors/parse.ts";
import { openTarget } from "../../../src/target/open.ts";
import { Scope } from "../../../src/target/scope.ts";
import { specOf } from "../../support/evaluate.ts";
import { nixpkgs } from "../../support/outside.ts";

const SYSTEMS = `with import ${nixpkgs}/lib; let
  any = mkOption { default = throw "not evaluated"; };
  each = module: mkOption { type = types.attrsOf (types.submodule module); default = { ann = { }; }; };
  home.options.home = { activationPackage = any; packages = any; };
  system.options = { system.build = any; environment.systemPackages = any; };
  users.options = { home-manager.users = each home; users.users = each { options.packages = any; }; };
in mapAttrs (_: modules: evalModules { inherit modules; }) {
  nixos = [ system users ];
  darwin = [ system { options.launchd.daemons = any; } ];
  home = [ home ];
  other = [ users ];
}`;

describe.skipIf(!nixpkgs)("a whole configuration (skipped without nixpkgs)", () => {
  const open = () => new Scope(openTarget(specOf({ kind: "expr", text: SYSTEMS }), { log: () => {} }));
  const at = (path: string) => ({ steps: parsePath(path).steps });

  test.each([
    ["nixos", "NixOS", "nixos.config.system.build.toplevel"],
    ["nixos.config", "NixOS", "nixos.config.system.build.toplevel"],
    ["darwin", "nix-darwin", "darwin.config.system.build.toplevel"],
    ["home", "home-manager", "home.config.home.activationPackage"],
    [
      "nixos.config.home-manager.users.ann",
      "home-manager",
      "nixos.config.home-manager.users.ann.home.activationPackage",
    ],
  ])("%s is %s", (path, kind, derivation) => {
    const whole = wholeAt(open(), at(path));
    expect([whole.kind, showSelector(whole.derivation)]).toEqual([kind, derivation]);
  });

  test.each(["other", "nixos.options", "nixos.config.users"])("%s is none", (path) => {
    expect(wholeAt(open(), at(path))).toBeUndefined();
  });

  test("a setting lies in the nearest one", () => {
    const kindAround = (path: string) => wholeAround(open(), at(path)).kind;
    expect(kindAround("nixos.config.users.users")).toBe("NixOS");
    expect(kindAround("nixos.config.home-manager.users.ann.home")).toBe("home-manager");
  });

  test("its lists of packages include each user's", () => {
    const scope = open();
    expect(packageLists(scope, wholeAt(scope, at("nixos"))).map(showSelector)).toEqual([
      "nixos.config.home-manager.users.ann.home.packages",
      "nixos.config.environment.systemPackages",
      "nixos.config.users.users.ann.packages",
    ]);
  });
});
