import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { layoutCard } from "../../../src/explorer/text/layout.ts";
import { optionDetails } from "../../../src/inspect/cards/option.ts";
import { counterpart } from "../../../src/inspect/modules/locate.ts";
import { retiredChildren, retirementAt } from "../../../src/inspect/modules/retired.ts";
import { optionSummary } from "../../../src/inspect/modules/summary.ts";
import { showSelector } from "../../../src/shared/selectors/format.ts";
import { parsePath } from "../../../src/shared/selectors/parse.ts";
import { openTarget } from "../../../src/target/open.ts";
import { Scope } from "../../../src/target/scope.ts";
import { specOf } from "../../support/evaluate.ts";
import { nixpkgs } from "../../support/outside.ts";
import { Sandbox } from "../../support/sandbox.ts";

const OPTIONS = `{ lib, ... }: with lib; let
  user = { name, ... }: {
    options.shell = mkOption { type = types.str; default = "sh"; description = "The shell of {option}\`users\`."; };
    options.home = mkOption { type = types.str; };
    config.home = mkDefault "/home/\${name}";
  };
in {
  imports = [ (mkRenamedOptionModule [ "old" ] [ "name" ]) (mkRemovedOptionModule [ "gone" "enable" ] "") ];
  options = {
    name = mkOption { type = types.str; default = "nobody"; description = "A name. Choose well."; };
    ports = mkOption { type = types.listOf types.int; default = [ ]; };
    users = mkOption { type = types.attrsOf (types.submodule user); };
    admin = mkOption { type = types.nullOr (types.submodule user); };
    settings = mkOption { type = types.submodule { freeformType = types.attrsOf types.anything; }; };
    clash = mkOption { type = types.int; };
    net.up = mkOption { };
    assertions = mkOption { };
  };
}`;

const HOST = `{ lib, enabled, ... }: {
  imports = [ ./weak.nix ./disabled.nix ];
  disabledModules = [ ./disabled.nix ];
  config = lib.mkMerge [
    (lib.mkIf (!enabled) { name = "never"; ports = throw "not evaluated"; })
    (lib.mkIf enabled { name = lib.mkForce "strong"; })
    { ports = [ 80 (lib.mkIf false 81) 443 ]; }
    { ports = lib.mkBefore [ 22 ]; }
    { users.bob.shell = "zsh"; }
    { admin = { ... }: {
        shell = "fish"; }; }
    { settings.deep.key = 1; clash = 1; net.up = true; }
  ];
}`;

const FLAKE = `{ outputs = _: { system = (import ${nixpkgs}/lib).evalModules {
  specialArgs.enabled = true;
  modules = [ ./options.nix ./host.nix
    { users.eve.shell = "inline"; } ];
}; }; }`;

describe.skipIf(!nixpkgs)("a module system (skipped without nixpkgs)", () => {
  let box: Sandbox;
  let scope: Scope;
  const log = [];
  const at = (path: string) => ({ steps: parsePath(path).steps });
  const card = (path: string) =>
    layoutCard(optionDetails(scope, at(path)), 200)
      .map((line) => line.map(({ text }) => text).join(""))
      .join("\n")
      .replace(/\s+/g, " ");

  beforeAll(async () => {
    box = await Sandbox.create();
    const weak = '{ lib, ... }: {\n  name = lib.mkDefault "weak";\n  clash = 2;\n}';
    const files = {
      "options.nix": OPTIONS,
      "host.nix": HOST,
      "flake.nix": FLAKE,
      "weak.nix": weak,
      "disabled.nix": '{ name = "off"; }',
    };
    const spec = specOf({ kind: "flake", ref: box.write("flake", files), fragment: "system.config" }, { impure: true });
    scope = new Scope(openTarget(spec, { log: ({ text }) => log.push(text) }));
  });
  afterAll(() => box.remove());

  test("a value says what declared it, what set it and what lost", () => {
    expect(card("config.name")).toBe(
      'Option name type string default "nobody" declared options.nix:10 ' +
        'Set by 1 definition host.nix:6 priority 50 (mkForce) "strong" ' +
        'Overridden weak.nix:2 priority 1000 (mkDefault) "weak" A name. Choose well.',
    );
    expect(card("options.name")).toBe(card("config.name"));
    expect(optionDetails(scope, at("config.name")).definition).toMatchObject({
      file: box.path("flake/host.nix"),
      line: 6,
    });
    expect(scope.opened.start).toEqual(at("config").steps);
  });

  test.each([
    ["config.ports", "2 definitions host.nix:8 priority 100 (normal), mkBefore [ 22 ] host.nix:7 priority 100"],
    ["config.ports.[2]", "1 definition host.nix:7 priority 100 (normal) 443"],
    [
      "config.users.bob.shell",
      'declared options.nix:3 Set by 1 definition host.nix:9 priority 100 (normal) "zsh" The shell of users.',
    ],
    ["config.users.bob.home", 'options.nix:5 priority 1000 (mkDefault) "/home/bob"'],
    ["config.users.eve.shell", 'flake.nix:4 priority 100 (normal) "inline"'],
    ["config.admin.shell", 'host.nix:11 priority 100 (normal) "fish"'],
    ["config.settings.deep.key", "Set by 1 definition host.nix:12 priority 100 (normal) 1"],
    ["config.clash", "weak.nix:3 priority 100 (normal) 2 host.nix:12 priority 100 (normal) 1"],
    ["config.net", "Set by me up host.nix:12"],
    ["config.old", "status renamed to name"],
  ])("%s", (path, expected) => {
    expect(card(path)).toContain(expected);
  });

  test.each([
    ["config", "options", "config"],
    ["config.name", "options.name", "config.name"],
    ["config.ports.[0]", "options.ports", "config.ports"],
    ["config.users.bob", "options.users.valueMeta.attrs.bob.configuration.options", "config.users.bob"],
    [
      "config.users.bob.shell",
      "options.users.valueMeta.attrs.bob.configuration.options.shell",
      "config.users.bob.shell",
    ],
    ["options.users.type", "config.users", "options.users"],
  ])("%s jumps to %s", (from, to, back) => {
    expect([from, to].map((path) => showSelector(counterpart(scope, at(path))))).toEqual([to, back]);
  });

  test("removed and renamed options are known without being read", () => {
    log.length = 0;
    for (const side of ["config", "options"]) {
      expect(retiredChildren(scope, at(side))).toEqual(["gone", "old"]);
      const notes = ["old", "gone.enable", "name"].map((path) => retirementAt(scope, at(`${side}.${path}`)));
      expect(notes).toEqual(["renamed to name", "removed", undefined]);
    }
    expect(log).toEqual([]);
  });

  test("an option's row, and values outside the system", () => {
    expect(optionSummary(scope.evaluator, scope.valueAt(at("options.name")))).toBe("string · A name.");
    expect([optionDetails(scope, at("class")), counterpart(scope, at("class"))]).toEqual([undefined, undefined]);
  });
});
