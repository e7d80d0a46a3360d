// The keys for a configuration, pressed on one: the cards alone cannot show that a key reaches them.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../../support/cli.ts";
import { explore } from "../../support/explorer.tsx";
import { nixpkgs } from "../../support/outside.ts";

function configuration(attr) {
  const theirs = scratch({
    "options.nix": `{ lib, ... }: { options.services = lib.genAttrs [ "db" "mail" "web" ] (_: {
      enable = lib.mkEnableOption "it";
      port = lib.mkOption { type = lib.types.port; default = 1; };
    }); }`,
  });
  const folder = scratch({
    "default.nix": `(import ${nixpkgs}/lib).evalModules { modules = [ ${theirs}/options.nix ./mine.nix ]; }`,
    "mine.nix": "{\n  services.web.enable = true;\n}",
  });
  return { folder, explorer: explore({ kind: "file", path: folder }, { attr, rows: 24, columns: 100 }) };
}

describe.skipIf(!nixpkgs)("in a configuration (needs NIXPLORE_NIXPKGS)", () => {
  test("e opens the definition that the card shows", () => {
    const { explorer, folder } = configuration("config.services.web.enable");
    expect(explorer.type("e").effects).toContainEqual({ kind: "edit", file: join(folder, "mine.nix"), line: 2 });
  });

  test("what I set is marked, and M narrows the tree to it and back", () => {
    const { explorer } = configuration("config.services.db");
    expect(explorer.screen).toMatch(/ {3}▸ mail +\{.*\n +● +▸ web +enabled/);
    expect(explorer.type("M").screen).toMatch(/only mine[\s\S]*▾ web.*\n.* enable +true/);
    expect(explorer.screen).not.toMatch(/▸ mail| port /);
    expect(explorer.type("GM").selector).toBe("config.services.web.enable");
    expect(explorer.screen).toMatch(/▸ mail[\s\S]* port /);
  });

  test("going to what is not mine leaves the narrowed tree", () => {
    const { explorer } = configuration("config");
    expect(explorer.type("M:config.services.db.port\r").selector).toBe("config.services.db.port");
    expect(explorer.state.onlyMine).toBe(false);
  });

  test("t opens what a value would change, and a mistake brings the prompt back", () => {
    const { explorer } = configuration("config.services.db.port");
    expect(explorer.type("t5432 +\r").state.mode).toMatchObject({ kind: "ask", mistake: { message: /syntax/ } });
    expect(explorer.type("1\r").screen).toMatch(/port.*1 → 5433/);
  });
});

test("M outside a configuration says where it works", () => {
  expect(explore("{ a = 1; }").type("M").screen).toContain("this works in a configuration");
});
