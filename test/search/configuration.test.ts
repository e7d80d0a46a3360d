import { beforeEach, describe, expect, test } from "vitest";
import { omissionsOf } from "../../src/search/index/omissions.ts";
import { parsePath } from "../../src/shared/selectors/parse.ts";
import { openTarget } from "../../src/target/open.ts";
import { Scope } from "../../src/target/scope.ts";
import { nixplore, scratch } from "../support/cli.ts";
import { nixpkgs } from "../support/outside.ts";
import { configuration, emptyCache, searched } from "./support.ts";

beforeEach(() => void emptyCache());

const MINE = `{ lib, ... }: {
  services.web.enable = true;
  people.ann = { lib, ... }: {
    options.platypus = lib.mkOption { default = 2; description = "Only hers."; };
    config.programs.git.enable = true;
  };
  variables.EDITOR = "vim";
  tools = [ "ripgrep" ];
}`;

describe.skipIf(!nixpkgs)("a configuration (skipped without nixpkgs)", () => {
  test("is searched by what I set, by its instances, and by what only they declare", async () => {
    const { root } = configuration(MINE);
    const { find, search } = await searched(root);
    const [mine, ...others] = search.hits("git enable", 9);
    expect([mine.label.text, mine.summary.text, mine.isMine]).toEqual([
      "config.people.ann.programs.git.enable",
      "true: Whether to enable Git.",
      true,
    ]);
    expect(others.map(({ label }) => label.text)).toContain("config.people.<name>.programs.git.enable");
    expect(find("platypus")).toEqual(["config.people.ann.platypus"]);
    expect(find("web.conf")[0]).toBe('config.files."web/web.conf"');
    expect([find("EDITOR"), find("ripgrep")]).toEqual([["config.variables.EDITOR"], ["config.tools"]]);
    expect(find("enable").slice(0, 2).sort()).toEqual([
      "config.people.ann.programs.git.enable",
      "config.services.web.enable",
    ]);
    const scope = new Scope(openTarget(root.spec, { log: () => {} }));
    for (const { selector } of search.hits("!nothing", 999)) expect(() => scope.lazyAt(selector)).not.toThrow();
  });

  test("has instances under any type, also where the template fails", async () => {
    const { root } = configuration(`{ lib, ... }: with lib; let
      sub = types.submodule { };
      only = name: { ... }: { options.\${name} = mkOption { default = 1; }; };
      wrapped = mkOptionType { name = "wrapped"; inherit (types.attrsOf sub) getSubModules getSubOptions;
        merge = loc: defs: (types.attrsOf sub).merge loc defs; substSubModules = _: wrapped; };
      kinds = {
        list = [ (types.listOf sub) [ (only "inList") ] ];
        nullable = [ (types.nullOr sub) (only "inNullable") ];
        nested = [ (types.lazyAttrsOf (types.attrsOf sub)) { a.b = only "inNested"; } ];
        either = [ (types.attrsOf (types.either types.str sub)) { a = only "inEither"; b = "text"; } ];
        coerced = [ (types.attrsOf (types.coercedTo types.str only sub)) { a = only "inCoerced"; } ];
        custom = [ wrapped { a = only "inCustom"; } ];
        tag = [ (types.attrTag { a = mkOption { type = sub; }; }) { a = only "inTag"; } ];
        broken = [ (types.attrsOf (types.submodule { inBroken = 2; })) { a = only "inBroken"; } ];
      };
    in { options.of = mapAttrs (_: kind: mkOption { type = head kind; }) kinds; config.of = mapAttrs (_: last) kinds; }`);
    expect((await searched(root)).find("^in").sort()).toEqual(
      ["broken.a.inBroken", "coerced.a.inCoerced", "custom.a.inCustom", "either.a.inEither", "list.[0].inList"]
        .concat(["nested.a.b.inNested", "nullable.inNullable", "tag.a.inTag"])
        .map((path) => `config.of.${path}`),
    );
  });

  test.each(["config.people", "config.people.ann", "config.people.ann.programs"])(
    "is searched from %s",
    async (base) => {
      const { find } = await searched({ ...configuration(MINE).root, base: parsePath(base) });
      expect(find("enable git")[0]).toBe("config.people.ann.programs.git.enable");
    },
  );

  test("has one hit for an option of several hosts: that of the host named, or that I am in, or where I set it", async () => {
    const hosts = "{ nixosConfigurations = { attic = host { }; barn = host ./mine.nix; cellar = host { }; }; }";
    const { search } = await searched(configuration(MINE, hosts).root);
    const hits = (query) =>
      search.hits(`${query} enable$ !people`, 9).map(({ label, alsoOn }) => [label.text.split(".")[1], alsoOn]);
    expect(hits("web")).toEqual([["barn", 2]]);
    search.near = parsePath("nixosConfigurations.cellar.config.people");
    expect([hits("web"), hits("attic web")]).toEqual([[["cellar", 2]], [["attic", 2]]]);
  });

  test("never leads into a package set, and says what it left out", async () => {
    const pkgs = '{ callPackage = 1; hello = { type = "derivation"; name = "hello-1"; }; }';
    const { root } = configuration(
      "{ no.such.option = 1; }",
      `{ broken = host ./mine.nix // { pkgs = ${pkgs}; }; bare = { assertions = [ ]; warnings = [ ]; boot.pkgs = ${pkgs}; }; }`,
    );
    const { find, search } = await searched(root);
    expect(find("hello")).toEqual([]);
    expect(
      omissionsOf(search.entries)
        .map((line) => line.split(": ")[1])
        .sort(),
    ).toEqual(["bare.boot.pkgs", "broken.config"]);
  });
});

describe.skipIf(!nixpkgs)("search --mine (skipped without nixpkgs)", () => {
  const mine = ({ cwd }, ...args) => nixplore(["search", "--mine", "-f", ".", ...args], { cwd });

  test("prints each setting with its value and place, and nothing that others set", () => {
    expect(mine(configuration(MINE))).toEqual({
      status: 0,
      stderr: "",
      stdout: [
        "config.people.ann.programs.git.enable\ttrue\tmine.nix:5\n",
        "config.services.web.enable\ttrue\tmine.nix:2\n",
        'config.tools\t[ "ripgrep" ]\tmine.nix:8\n',
        'config.variables.EDITOR\t"vim"\tmine.nix:7\n',
      ].join(""),
    });
  });

  test("takes a query, -A, --limit and --json", () => {
    const project = configuration(MINE);
    const selectors = (...args) => JSON.parse(mine(project, "--json", ...args).stdout).map(({ selector }) => selector);
    expect(selectors("ann")).toEqual(["config.people.ann.programs.git.enable"]);
    expect(selectors("true", "!git")).toEqual(["config.services.web.enable"]);
    expect(selectors("-A", "config.variables")).toEqual(["config.variables.EDITOR"]);
    expect(selectors("--limit", "2")).toHaveLength(2);
    expect(mine(project, "zebra")).toEqual({ status: 1, stdout: "", stderr: "nothing of yours matches 'zebra'\n" });
  });

  test("goes on past a host that fails, and says where there is none", () => {
    const hosts = '{ nixosConfigurations = { attic = throw "no roof"; barn = host ./mine.nix; }; }';
    const { status, stdout, stderr } = mine(configuration(MINE, hosts), "vim");
    expect([status, stdout]).toEqual([1, 'nixosConfigurations.barn.config.variables.EDITOR\t"vim"\tmine.nix:7\n']);
    expect(stderr).toMatch(/attic[\s\S]*no roof/);
    expect(mine({ cwd: scratch({ "default.nix": "{ a = 1; }" }) }).stderr).toMatch(/no configuration here/);
  });
});
