import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { Configuration } from "../../../src/host/settings/configuration.ts";
import { nix } from "../../support/evaluate.ts";
import { nixBin } from "../../support/outside.ts";
import { Sandbox } from "../../support/sandbox.ts";

let box: Sandbox;

beforeEach(async () => {
  box = await Sandbox.create();
  for (const [name, value] of Object.entries(box.env)) vi.stubEnv(name, value);
});
afterEach(async () => {
  vi.unstubAllEnvs();
  await box.remove();
});

const given = (settings: Record<string, string>, rest = {}) => nix({ settings: Object.entries(settings), ...rest });

describe("where settings come from", () => {
  test("the system's file, the user's, NIX_CONFIG and the command line, each over the last", () => {
    box.write("etc/nix", { "nix.conf": "experimental-features = a\ninclude more\n", more: "max-call-depth = 2K # c" });
    box.write("home/.config/nix", { "nix.conf": "extra-experimental-features = b\nsystem = one\nwarn-dirty = no" });
    const env = { ...box.env, NIX_CONFIG: "system = two\ndownload-attempts = 7" };
    const { settings, warnings } = new Configuration(env, [["extra-experimental-features", "pipe-operator"]]);
    expect(settings).toMatchObject({ system: "two", warnDirty: false, network: { attempts: 7 } });
    expect(settings.evaluation).toMatchObject({ features: ["a", "b", "pipe-operators"], maxCallDepth: 2048 });
    expect(warnings).toEqual([]);
    expect(new Configuration(env, [["experimental-features", "c"]]).settings.evaluation.features).toEqual(["c"]);
  });

  test("a bad value and an unknown name are warnings, and a setting for builds is none", () => {
    const { log, ev } = given({ "max-call-depth": "deep", sytsem: "x", "extra-substituters": "x" });
    expect(log).toEqual([
      "warning: setting 'max-call-depth' has invalid value 'deep'; ignoring it",
      "warning: unknown setting 'sytsem'",
    ]);
    expect(ev.settings.maxCallDepth).toBe(10_000);
  });

  test("the key of the caches follows what bears on values, and holds no token", () => {
    const key = (...options: [string, string][]) => new Configuration(box.env, options).key();
    expect(key(["access-tokens", "a=secret"], ["cores", "1"])).toBe(key());
    expect(new Set([key(), key(["system", "a"]), key(["warn-dirty", "false"]), key(["abort-on-warn", "1"])]).size).toBe(
      4,
    );
  });

  test("NIX_PATH wins over the files, and the command line over NIX_PATH", () => {
    vi.stubEnv("NIX_CONFIG", "nix-path = a=/file");
    const paths = (settings = {}) => given(settings).json("map (each: each.path) builtins.nixPath");
    vi.stubEnv("NIX_PATH", undefined);
    expect(paths()).toEqual(["/file"]);
    vi.stubEnv("NIX_PATH", "a=/variable");
    expect([paths(), paths({ "nix-path": "/option" })]).toEqual([["/variable"], ["/option"]]);
    expect(paths({ "extra-nix-path": "/option" })).toEqual(["/variable", "/option"]);
  });
});

describe("what they do", () => {
  test("system, eval-system, max-call-depth and pure-eval", () => {
    expect(given({ system: "a" }).json("builtins.currentSystem")).toBe("a");
    expect(given({ system: "a", "eval-system": "b" }).json("builtins.currentSystem")).toBe("b");
    const deep = "let f = n: if n == 0 then 0 else 1 + f (n - 1); in f 50";
    expect(given({ "max-call-depth": "40" }).failure(deep)).toContain("max-call-depth exceeded");
    expect(given({ "max-call-depth": "60" }).json(deep)).toBe(50);
    expect(given({ "pure-eval": "true" }).json("builtins ? currentSystem")).toBe(false);
    expect(given({ "pure-eval": "true" }, { impure: true }).json("builtins ? currentSystem")).toBe(true);
  });

  test("restrict-eval allows the search path and allowed-uris, and no link out of them", () => {
    const inside = box.write("in", { a: "1", out: { link: box.write("out", { b: "2" }) } });
    const { json, failure } = given(
      { "restrict-eval": "true", "allowed-uris": "https://a.test/x" },
      { includes: [inside] },
    );
    expect(json(`[ (import ${inside}/a) (builtins.getEnv "HOME") (builtins.pathExists ${box.root}/out) ]`)).toEqual([
      1,
      "",
      false,
    ]);
    for (const expr of [
      `import ${box.root}/out/b`,
      `import ${inside}/out/b`,
      `builtins.fetchurl "file://${box.root}/out/b"`,
    ]) {
      expect(failure(expr)).toMatch(/out\S* is forbidden in restricted mode/);
    }
    expect(failure('builtins.fetchurl "https://a.test/xy"')).toContain("URI 'https://a.test/xy' is forbidden");
    expect(failure('fetchTree "github:a/b"')).toContain("URI 'github:a/b' is forbidden");
    expect(failure('builtins.fetchurl "https://a.test/x/y"')).toContain("--offline forbids");
  });

  test("the lints warn of each literal, or refuse it", () => {
    const { log, json } = given({ "lint-url-literals": "warn", "warn-short-path-literals": "true" });
    json('builtins.length [ a:b "c:d${"e"}f:g" h/i ./j /k ]');
    expect(log).toEqual([expect.stringMatching(/URL .*"a:b".*:1:19$/), expect.stringContaining("'./h/i'")]);
    expect(given({ "lint-absolute-path-literals": "fatal" }).failure("x: /k")).toContain("not portable");
  });

  test("import from derivation can be forbidden or traced, even of an output that is there", () => {
    const drv = 'derivation { name = "a"; system = "s"; builder = "b"; }';
    box.write("root", { [nix().json(`(${drv}).outPath`)]: "7" });
    const store = box.path("root");
    expect(given({ store, "allow-import-from-derivation": "false" }).failure(`import (${drv})`)).toContain(
      "is disabled",
    );
    const { json, log } = given({ store, "trace-import-from-derivation": "true" });
    expect([json(`import (${drv})`), log]).toEqual([7, [expect.stringContaining("due to an import from derivation")]]);
  });

  test("a dirty tree can be quiet or forbidden", () => {
    box.commit("repo", { a: "1" });
    const expr = `(fetchGit ${box.write("repo", { a: "22" })}).revCount`;
    const [usual, quiet] = [given({}), given({ "warn-dirty": "false" })];
    expect([usual.json(expr), usual.log.length, quiet.json(expr), quiet.log.length]).toEqual([0, 1, 0, 0]);
    expect(given({ "allow-dirty": "false" }).failure(expr)).toContain("is dirty");
  });

  test("use-registries and trust-tarballs-from-git-forges", () => {
    expect(given({ "use-registries": "false" }).failure('builtins.getFlake "nixpkgs"')).toContain("not allowed");
    const fetch = `fetchTree "github:a/b/${"1".repeat(40)}"`;
    expect(given({ "pure-eval": "1" }).failure(fetch)).toContain("--offline forbids");
    expect(given({ "pure-eval": "1", "trust-tarballs-from-git-forges": "0" }).failure(fetch)).toContain(
      "unlocked input",
    );
  });

  test("a flake's nixConfig counts once the user trusts it", async () => {
    const config = '{ extra-experimental-features = [ "pipe-operators" ]; extra-substituters = [ "x" ]; }';
    const flake = box.write("flake", {
      "flake.nix": `{ nixConfig = ${config}; outputs = _: { v = import ./v.nix; }; }`,
      "v.nix": "1 |> toString",
    });
    const { status, stderr } = await box.nixplore(["eval", `${flake}#v`]);
    expect([status, stderr.match(/untrusted .*?;/g)]).toEqual([1, [expect.stringContaining("experimental-features")]]);
    expect(await box.evaluate([`${flake}#v`, "--option", "accept-flake-config", "true"])).toBe("1");
    box.write("home/.local/share/nix", {
      "trusted-settings.json": '{"extra-experimental-features":{"pipe-operators":true}}',
    });
    expect(await box.nixplore(["eval", `${flake}#v`])).toEqual({ status: 0, stdout: '"1"\n', stderr: "" });
  });
});

describe("experimental features", () => {
  test("TOML timestamps keep their digits, and leave strings and keys alone", () => {
    const toml = `a = 2001-02-03 04:05:06.1234+00:00\n2001-02-03 = "04:05:06"\nb = [ 04:05:06.0 ] # 2001-02-03`;
    expect(nix({ features: ["parse-toml-timestamps"] }).json(`fromTOML ''${toml}''`)).toEqual({
      a: { _type: "timestamp", value: "2001-02-03T04:05:06.123400Z" },
      "2001-02-03": "04:05:06",
      b: [{ _type: "timestamp", value: "04:05:06" }],
    });
  });

  test("fetchClosure exists with its feature, and gives a string that depends on the path", () => {
    const path = `/nix/store/${"1".repeat(32)}-a`;
    const expr = `builtins.getContext (builtins.fetchClosure { fromStore = "https://a.test"; fromPath = ${path}; })`;
    expect(nix({ features: ["fetch-closure"] }).json(expr)).toEqual({ [path]: { path: true } });
    expect(nix().json("builtins ? fetchClosure")).toBe(false);
  });

  const FLOATING = `let
    d = more: derivation ({ name = "x"; system = "s"; builder = "b"; } // more);
    ca = d { __contentAddressed = true; outputs = [ "out" "dev" ]; };
    impure = d { __impure = true; };
    fixed = d { inherit ca; outputHash = "sha256-${"A".repeat(43)}="; };
  in map (each: [ each.drvPath each.outPath ]) [
    ca ca.dev impure fixed (d { inherit fixed; }) (d { inherit impure; }) (d { above = d { inherit ca; }; plain = d { }; })
    (d { __contentAddressed = true; outputHashMode = "flat"; outputHashAlgo = "sha512"; })
  ]`;

  test("a content-addressed derivation names the feature that it needs", () => {
    expect(nix().failure(FLOATING)).toContain("add '--extra-experimental-features ca-derivations'");
  });

  test.skipIf(!nixBin)("content-addressed and impure derivations are Nix's (skipped without it)", async () => {
    const features = ["ca-derivations", "impure-derivations"];
    const expected = await box.nixValue(["--extra-experimental-features", features.join(" "), "--expr", FLOATING]);
    expect(nix({ features }).json(FLOATING)).toEqual(expected);
  });
});
