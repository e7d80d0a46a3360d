import { describe, expect, test } from "vitest";
import { offSwitchOf, withCauses } from "../../../src/inspect/causes/cause.ts";
import { listedBy } from "../../../src/inspect/causes/listed.ts";
import { wholeAt } from "../../../src/inspect/modules/whole.ts";
import { textAttribute } from "../../../src/inspect/values/read.ts";
import { ROOT } from "../../../src/shared/selectors/selector.ts";
import { scopeOf } from "../../shared/selectors/open.ts";
import { nixpkgs } from "../../support/outside.ts";
import { tinySystem } from "../dependencies/tiny-system.ts";

function causesOf(pname: string, mine: string, hooks = {}) {
  const scope = scopeOf(
    { kind: "file", path: tinySystem(`{ pkgs, lib, config, hardware, ... }: {\n${mine}\n}`) },
    {},
    hooks,
  );
  return listedBy(scope, wholeAt(scope, ROOT), (item) => textAttribute(scope.evaluator, item, "pname") === pname, [
    pname,
  ]);
}

const myLines = (causes) =>
  causes
    .flatMap(withCauses)
    .flatMap(({ name, origin, item }) => (origin.isMine ? `${name.replace(/.*\//, "")} ${(item ?? origin).text}` : []));

describe.skipIf(!nixpkgs)("from a package to a line (skipped without nixpkgs)", () => {
  test.each([
    ["a flag", "ping", "programs.a = true;\nprograms.ping.enable = true;", ["programs.ping.enable mine.nix:3"]],
    [
      "an item's own line",
      "png",
      "environment.systemPackages = with pkgs; [\n  zlib # png\n  png\n];",
      ["environment.systemPackages mine.nix:4"],
    ],
    [
      "a list that is handed on",
      "png",
      "environment.defaultPackages = [ pkgs.png ];",
      ["environment.defaultPackages mine.nix:2"],
    ],
    [
      "either of two flags",
      "either",
      "programs.a = true;\nprograms.b = true;",
      ["programs.a mine.nix:2", "programs.b mine.nix:3"],
    ],
    [
      "a home-manager user",
      "git",
      "home-manager.users.ann = { ... }: {\n  programs.git.enable = true;\n};",
      ["home-manager.users.ann.programs.git.enable mine.nix:3"],
    ],
    ["an import", "driver", "imports = [ hardware ];", ["hardware.nix mine.nix:2"]],
    [
      "a package without a store path",
      "refused",
      "environment.systemPackages = [ pkgs.refused ];",
      ["environment.systemPackages mine.nix:2"],
    ],
    [
      "a flag behind my own condition",
      "png",
      "environment.systemPackages = lib.mkIf config.programs.b [ pkgs.png ];\nprograms.b = true;",
      ["environment.systemPackages mine.nix:2", "programs.b mine.nix:3"],
    ],
  ])("%s", (_, pname, mine, lines) => {
    expect(myLines(causesOf(pname, mine))).toEqual(lines);
  });

  test.each([
    ["nano", "programs.nano.enable = false"],
    ["rsync", "environment.defaultPackages = [ ]"],
  ])("%s is a default, whatever else I set in its module, and that setting does turn it off", (pname, off) => {
    const causes = causesOf(pname, "programs.ping.enable = true;");
    expect([myLines(causes), causes.map(offSwitchOf)]).toEqual([[], [off]]);
    expect(causesOf(pname, `${off};`)).toEqual([]);
  });

  test("what a module logs only with another value stays out of the log", () => {
    const log = [];
    const mine =
      'programs.a = true; environment.systemPackages = if config.programs.a then [ pkgs.png ] else builtins.trace "no" [ ];';
    expect(causesOf("png", mine, { log: (entry) => log.push(entry) })[0].causes[0].name).toBe("programs.a");
    expect(log).toEqual([]);
  });
});
