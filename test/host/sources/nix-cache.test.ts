// What the reference Nix has fetched or stored, read from its own files.
import { renameSync, rmSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { nixBin } from "../../support/outside.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { tarOf } from "../../support/tar.ts";

const TARBALL = gzipSync(tarOf({ "default.nix": "42" }));

describe.skipIf(!nixBin)("what Nix has (skipped without Nix)", () => {
  let box: Sandbox;
  beforeEach(async () => {
    box = await Sandbox.create();
  });
  afterEach(() => box.remove());

  /** Nix thinks itself offline on a machine with only loopback, and then makes no attempt. */
  const byNix = (expr: string, env = {}) =>
    box.nixValue(["--impure", "--option", "download-attempts", "1", "--expr", expr], env);
  const withStore = () => ({ NIX_REMOTE: box.path("store") });

  test("a tarball, a forge's archive and a file are not downloaded again, under the old names or the new", async () => {
    const rev = "1".repeat(40);
    const tls = box.server.impersonate(["github.com"], box.root);
    box.server.serve(`https://github.com/o/r/archive/${rev}.tar.gz`, TARBALL);
    const trees = `map (t: [ t.narHash t.lastModified (import t) ]) [
      (fetchTree "${box.server.serve("/a.tar.gz", TARBALL)}") (fetchTree "github:o/r/${rev}") ]`;
    const expr = `[ (${trees}) (builtins.readFile (builtins.fetchurl "${box.server.serve("/b", "b")}")) ]`;
    const expected = await byNix(expr, tls);
    const asked = box.server.requests.length;
    expect(await box.evaluate(["-E", expr], { ...withStore(), ...tls })).toEqual(expected);

    rmSync(box.path("cache/nixplore"), { recursive: true });
    renameSync(box.path("cache/nix/tarball-cache"), box.path("cache/nix/tarball-cache-v2"));
    renameSync(box.path("cache/nix/fetcher-cache-v3.sqlite"), box.path("cache/nix/fetcher-cache-v4.sqlite"));
    expect(await box.evaluate(["--offline", "-E", trees], { NIX_CONFIG: "tarball-ttl = 0" })).toEqual(expected[0]);
    expect(box.server.requests).toHaveLength(asked);
  });

  test("an expired or emptied cache of Nix leads to a download", async () => {
    const expr = `import (fetchTarball "${box.server.serve("/a.tar.gz", TARBALL)}")`;
    await byNix(expr);
    box.server.serve("/a.tar.gz", tarOf({ "default.nix": "43" }));
    expect(await box.evaluate(["-E", expr], { NIX_CONFIG: "tarball-ttl = 0" })).toBe(43);
    for (const folder of ["nixplore", "nix/tarball-cache/objects"])
      rmSync(box.path("cache", folder), { recursive: true });
    expect(await box.evaluate(["-E", expr])).toBe(43);
  });

  test("a commit that Nix has fetched is there offline", async () => {
    const rev = box.commit("repo", { "default.nix": "42" });
    box.git(".", "config", "--global", `url.${box.root}/.insteadOf`, "https://git.test/");
    const expr = `let t = fetchGit { url = "https://git.test/repo"; rev = "${rev}"; }; in [ t.narHash t.revCount ]`;
    const expected = await byNix(expr);
    rmSync(box.path("repo"), { recursive: true });
    expect(await box.evaluate(["--offline", "-E", expr])).toEqual(expected);
  });

  test("a file of the store has the references that Nix recorded, not all that it mentions", async () => {
    const [used, user] = await byNix('let a = builtins.toFile "a" "x"; in [ a (builtins.toFile "b" "uses ${a}") ]');
    const mentioner = await byNix(`builtins.toFile "c" "names ${used}"`);
    const context = (path: string) => `(builtins.attrNames (builtins.getContext (builtins.readFile "${path}")))`;
    const args = ["eval", "--json", "--no-eval-cache", "-E", `[ ${context(user)} ${context(mentioner)} ]`];
    expect(await box.nixplore(args, withStore())).toMatchObject({ stdout: `[["${used}"],[]]\n`, stderr: "" });

    rmSync(box.path("store/nix/var"), { recursive: true });
    const guessed = await box.nixplore(args, { ...withStore(), PATH: box.path("none") });
    expect([guessed.stdout, guessed.stderr]).toEqual([
      `[["${used}"],["${used}"]]\n`,
      expect.stringContaining("database"),
    ]);
  });
});
