import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { describeAt } from "../../../src/inspect/cards/describe.ts";
import { mySettings } from "../../../src/inspect/modules/my-settings.ts";
import { hasMineBelow, marksAt } from "../../../src/inspect/rows/marks.ts";
import { childrenAt, previewAt } from "../../../src/inspect/rows/preview.ts";
import { childName } from "../../../src/shared/protocol/row.ts";
import { showSelector } from "../../../src/shared/selectors/format.ts";
import { parsePath } from "../../../src/shared/selectors/parse.ts";
import { openTarget } from "../../../src/target/open.ts";
import { Scope } from "../../../src/target/scope.ts";
import { specOf } from "../../support/evaluate.ts";
import { nixpkgs } from "../../support/outside.ts";
import { Sandbox } from "../../support/sandbox.ts";

const LIBRARY = `{ lib, extendModules, ... }: with lib; let
  service = { enable = mkEnableOption "it"; port = mkOption { default = 1; }; };
  user = { options.git = service; options.shell = mkOption { default = "sh"; }; };
in {
  imports = [
    (mkRenamedOptionModule [ "services" "old" "enable" ] [ "services" "web" "enable" ])
    (mkRenamedOptionModule [ "services" "web" "type" ] [ "name" ])
    (mkRenamedOptionModule [ "motto" ] [ "slogan" ])
  ];
  options = {
    services = { web = service; cron = service; mail = service; };
    users = mkOption { type = types.attrsOf (types.submodule user); };
    packages = mkOption { type = types.listOf types.str; };
    name = mkOption { default = warn "the default is read" "none"; };
    slogan = mkOption { };
    variants = mkOption { type = types.attrsOf (extendModules { modules = [ { variants = mkForce { }; } ]; }).type; };
    raw = mkOption { type = types.raw; };
    platform = mkOption { apply = name: { inherit name; }; };
    settings = mkOption { type = types.submodule { freeformType = types.attrsOf types.anything; }; };
  };
  config = { services.cron.enable = true; packages = [ "base" ]; name = "theirs"; users.root.shell = "ash"; };
}`;

const HOST = `{ lib, ... }: builtins.trace "host is read" {
  imports = [ (import <library>) ];
  services.web.enable = true;
  services.mail = lib.mkIf false { port = lib.warn "a false condition is entered" 2; };
  users.ann = { ... }: { imports = [ ./ann.nix ]; };
  users.bob = { };
  packages = [ "git" ];
  name = lib.mkDefault (lib.warn "a loser is read" "mine");
  motto = "old name";
  raw = let loop = { inherit loop; n = 1; }; in loop;
  platform = "x";
  settings.a = lib.genAttrs [ "b" ] (_: 1);
  variants.dark.services.cron.port = 3;
}`;

const ROOT = `let lib = import ${nixpkgs}/lib; in {
  hosts.a = lib.evalModules { modules = [ ./host.nix
    (lib.mkIf true { services.web.port = 80; }) ]; };
  hosts.b = builtins.trace "b is evaluated" 1;
  other = 1;
}`;

describe.skipIf(!nixpkgs)("what I set (skipped without nixpkgs)", () => {
  let box: Sandbox;
  const at = (path: string) => ({ steps: parsePath(path).steps });
  const under = (path: string) => at(`hosts.a.config${path && `.${path}`}`);
  function open() {
    const log = [];
    const spec = specOf({ kind: "file", path: box.path("mine") }, { includes: [`library=${box.path("library")}`] });
    return { scope: new Scope(openTarget(spec, { log: ({ text }) => log.push(text) })), log };
  }
  function names(scope, selector, onlyMine) {
    const children = childrenAt(scope, selector, onlyMine);
    return Array.from({ length: children.count }, (_, index) => childName(children, index));
  }

  beforeAll(async () => {
    box = await Sandbox.create();
    box.write("library", { "default.nix": LIBRARY });
    box.write("mine", { "default.nix": ROOT, "host.nix": HOST, "ann.nix": "{\n  git.enable = true;\n}" });
  });
  afterAll(() => box.remove());

  test("is listed with its place, through submodules, and without what a library sets", () => {
    const lines = [...mySettings(open().scope, at(""))].map(
      ({ selector, origin, isOverridden }) =>
        `${showSelector(selector).replace("hosts.a.config.", "")} ${origin.text}${isOverridden ? " lost" : ""}`,
    );
    expect(lines).toEqual([
      "motto host.nix:9",
      "name host.nix:8 lost",
      "packages host.nix:7",
      "platform host.nix:11",
      "raw.loop host.nix:10",
      "raw.n host.nix:10",
      "services.web.enable host.nix:3",
      "services.web.port default.nix:3",
      "settings.a.b host.nix:12",
      "users.ann.git.enable ann.nix:2",
      "users.bob host.nix:6",
      "variants.dark.services.cron.port host.nix:13",
    ]);
  });

  test("marks rows, and narrows the tree", () => {
    const { scope } = open();
    const marked = (path: string) =>
      names(scope, under(path), false).map((name) => {
        const { isMine, isEnabled } = marksAt(scope, under(`${path}.${name}`));
        return name + (isMine ? "*" : "") + (isEnabled ? "+" : "");
      });
    expect(marked("services")).toEqual(["cron+", "mail", "web*+", "old"]);
    expect(marked("users")).toEqual(["ann*", "bob*", "root"]);
    expect(marked("users.ann")).toEqual(["git*+", "shell"]);
    const git = previewAt(scope, under("packages.0")).text === '"git"' ? "0" : "1";
    expect(marked("packages").filter((name) => name.endsWith("*"))).toEqual([`${git}*`]);
    const narrowed = ["services", "users", "users.ann", "packages"].map((path) => names(scope, under(path), true));
    expect(narrowed).toEqual([["web"], ["ann", "bob"], ["git"], [git]]);
    expect(names(scope, at("hosts.a"), true)).toEqual(["config"]);
    expect(["users.ann", "platform"].map((path) => hasMineBelow(scope, under(path)))).toEqual([true, false]);
  });

  test("a row above a system is marked without evaluating the hosts beside it", () => {
    const { scope, log } = open();
    scope.valueAt(at("hosts.a"));
    expect(["hosts", "hosts.a", "hosts.b", "other"].map((path) => marksAt(scope, at(path)).isMine)).toEqual([
      true,
      true,
      false,
      false,
    ]);
    expect(log).toEqual([]);
  });

  test("rows, marks and cards log only what the build does, and once", () => {
    const { scope, log } = open();
    const read = (path: string): void => {
      const selector = under(path);
      marksAt(scope, selector);
      for (const stage of [0, 1, 2]) describeAt(scope, selector, stage);
      const { kind } = previewAt(scope, selector);
      if (kind === "set" && !["raw", "variants"].includes(path))
        for (const name of names(scope, selector, false)) read(path ? `${path}.${name}` : name);
    };
    read("");
    expect(log).toEqual(["trace: host is read"]);
  });

  test.each([
    ["services.web", "host.nix", 3],
    ["name", "host.nix", 8],
    ["users.ann.git", "ann.nix", 2],
    ["raw.n", "host.nix", 10],
  ])("e on %s opens %s:%i", (path, file, line) => {
    expect(describeAt(open().scope, under(path), 2).definition).toMatchObject({ file: box.path("mine", file), line });
  });
});
