import { describe, expect, test } from "vitest";
import { changeTree } from "../../../src/inspect/changes/change-tree.ts";
import { parsePath } from "../../../src/shared/selectors/parse.ts";
import { openTarget } from "../../../src/target/open.ts";
import { budget, scopeOf } from "../../shared/selectors/open.ts";
import { nixpkgs } from "../../support/outside.ts";
import { SYSTEM, sandboxes, text } from "./support.ts";

const box = sandboxes();
const module = (...lines: string[]) => text("{ pkgs, lib, ... }: {", ...lines, "}");
const diff = (...args: string[]) => box.current.nixplore(["diff", ...args], {}, "w");

/** The options of the system are declared outside the user's folder, as nixpkgs' are. */
function start(...lines: string[]) {
  const base = box.current.commit("base", { "default.nix": SYSTEM }) && box.current.path("base");
  box.current.commit("w", {
    "default.nix": `import ${base} [ ./mine.nix ]`,
    "mine.nix": module(...lines),
    vimrc: "a\n",
  });
}

async function tried(...settings: string[][]) {
  const { stdout } = await diff("--json", ...settings.flatMap((setting) => ["--set", ...setting]));
  return JSON.parse(stdout).options.map(({ change, path, summary }) => `${change} ${path}: ${summary}`);
}

describe.skipIf(!nixpkgs)("a system (skipped without NIXPLORE_NIXPKGS)", () => {
  test("leads with my options, then those that follow, the packages and the files", async () => {
    start("environment.systemPackages = [ pkgs.old ];", "environment.etc.vimrc.source = ./vimrc;");
    box.current.write("w", {
      "mine.nix": module(
        "environment.systemPackages = [ pkgs.top ];",
        "environment.etc.vimrc.source = ./vimrc;",
        "web.enable = true;",
      ),
      vimrc: "b\n",
    });
    expect(await diff("--since", "HEAD")).toMatchObject({
      status: 1,
      stdout: text(
        "Options",
        "  ~ web.enable: false → true  (mine.nix:4)",
        "",
        "Options that follow",
        "  + ports.[0]: 80",
        "",
        "Packages",
        "  upgraded    top  1 → 2",
        "",
        "Dependencies",
        "  added       ssl  3.0",
        "  added       web  1.0",
        "",
        "Files",
        "  ~ /etc/firewall: 1 line added",
        "      + allow 80",
        "  ~ /etc/vimrc: 1 line removed, 1 added",
        "      - a",
        "      + b",
        "  + /etc/web.conf: 2 lines",
        "      + run /nix/store/…-web-1.0",
        "      + port 80",
        "",
        "3 derivations are merely rebuilt; --all lists them.",
      ),
    });
  });

  test("an option without effect is told of, and so is one that I no longer set", async () => {
    start("web.port = 81;");
    box.current.write("w", { "mine.nix": module() });
    expect((await diff("--since", "HEAD")).stdout).toBe(
      text("Options", "  ~ web.port: 81 → 80  (was at mine.nix:2)", "", "What is built stays the same."),
    );
  });

  test("a tried value replaces my definitions, and keeps those of other modules", async () => {
    start("web = { enable = true; port = lib.mkForce 81; };", "ports = [ 22 ];", "extra = { a = 1; b = 1; };");
    expect(await tried(["web.port", "82"])).toEqual([
      "changed web.port: 81 → 82",
      expect.stringMatching(/ports.*81 → 82/),
    ]);
    expect(await tried(["ports", "[ 23 ]"])).toEqual([expect.stringMatching(/^changed ports.*22 → 23/)]);
    expect(await tried(["ports", "lib.mkAfter [ 23 ]"])).toEqual(["added ports.[2]: 23"]);
    expect(await tried(["extra.a", "2"], ["config.extra.b", "config.web.port"])).toEqual([
      "changed extra.a: 1 → 2",
      "changed extra.b: 1 → 81",
    ]);
    expect(await tried(["web", "{ port = 81; }"])).toEqual([]);
    expect(await tried(["environment.etc.new.text", '"x"'])).toEqual(['added environment.etc.new.text: "x"']);
  });

  test("a bad option or value is trouble", async () => {
    start();
    for (const [option, value, message] of [
      ["web.enabel", "true", /no option 'web.enabel'.*Did you mean enable/s],
      ["environment.etc.a.txt", '""', /no option 'environment.etc.a.txt'/],
      ["web.port", '"high"', /not of type/],
      ["web.port", "1 +", /syntax error/],
    ] as const) {
      expect(await diff("--set", option, value)).toMatchObject({
        status: 2,
        stdout: "",
        stderr: expect.stringMatching(message),
      });
    }
  });

  test("each system of a flake is compared by itself", async () => {
    const hosts = (port: number) =>
      `{ outputs = _: { nixosConfigurations = builtins.mapAttrs (_: port: import ./system.nix [ { web.port = port; } ]) { a = 1; b = ${port}; }; }; }`;
    box.current.commit("w", { "system.nix": SYSTEM, "flake.nix": hosts(1) });
    box.current.write("w", { "flake.nix": hosts(2) });
    const { systems } = JSON.parse((await diff("--impure", "--json", "--since", "HEAD")).stdout);
    expect(systems).toMatchObject([
      { path: "nixosConfigurations.a", result: "same" },
      { path: "nixosConfigurations.b", options: [{ path: "web.port", summary: "1 → 2", mine: true }] },
    ]);
  });

  test("the explorer's trial survives any number of cancels", () => {
    start();
    const polls = budget();
    const scope = scopeOf({ kind: "file", path: box.current.path("w") }, {}, polls);
    const subject = { kind: "trial", selector: parsePath("options.web.enable"), expr: "true" } as const;
    const tree = changeTree(scope, subject, (spec) => openTarget(spec, { log: () => {} }));
    let [listing, cancels] = [undefined, 0];
    for (let slice = 0; listing === undefined; slice++) {
      polls.left = slice;
      try {
        listing = tree.list([]);
      } catch (error) {
        expect(error.message).toBe("cancelled");
        expect(tree.soFar([]).row.summary[0].text).toMatch(/…$/);
        cancels++;
      }
    }
    polls.left = Infinity;
    expect(cancels).toBeGreaterThan(1);
    expect(listing.count).toBe("2 options, 2 packages, 2 files");
    expect(listing.rows.map(({ id }) => id)).toEqual([
      "Options",
      "Options that follow",
      "Dependencies",
      "Files",
      "Merely rebuilt",
    ]);
    expect(tree.list(["Options"]).rows).toMatchObject([{ id: "web.enable", selector: parsePath("config.web.enable") }]);
    expect(JSON.stringify(tree.card(["Files", "/etc/firewall"], false))).toContain("+ allow 80");
  });
});
