import { chmodSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratch } from "../../support/cli.ts";
import { nix } from "../../support/evaluate.ts";

function inTree() {
  const cwd = scratch({ "tree/é ñ.txt": "hello\n", "tree/bin/run": "#!/bin/sh\n", "tree/default.nix": "{ n = 1; }" });
  chmodSync(join(cwd, "tree/bin/run"), 0o755);
  symlinkSync("bin/run", join(cwd, "tree/link"));
  return nix({ cwd });
}

const OBJECTS = `
let
  src = builtins.path { path = ./tree; name = "tree"; };
  base = { system = "x"; builder = "b"; };
  dep = derivation (base // { name = "dep"; outputs = [ "out" "lib" ]; long = builtins.concatStringsSep "\\n\\"\\\\\\t" (builtins.genList toString 40000); });
  fixed = derivation (base // { name = "fixed"; outputHashAlgo = "sha256"; outputHashMode = "recursive"; outputHash = builtins.hashString "sha256" ""; });
  top = derivation (base // { name = "top"; inherit src fixed; lib = dep.lib; note = builtins.toFile "note" src; whole = dep.drvPath; out = "replaced"; });
in [ src (builtins.filterSource (p: _: baseNameOf p != "bin") ./tree) "\${./tree/link}" (builtins.path { path = ./tree/bin/run; recursive = false; }) dep.drvPath fixed.outPath top.drvPath top.outPath
  (import <nix/fetchurl.nix> { url = "file:///a.tar"; sha1 = builtins.hashString "sha1" ""; unpack = true; }).drvPath ]
`;

it("gives the store paths that Nix 2.26 gives", () => {
  expect(inTree().json(OBJECTS)).toEqual([
    "/nix/store/ka1zcrs1khzd38v0w4652zw2vz2h434g-tree",
    "/nix/store/zsv1asvpawwz3hrhzxsnxmnksax13nh5-tree",
    "/nix/store/5sb46wpfrlhvaxlf6872654b8b89431l-link",
    "/nix/store/9q533j0pd00jvfqqlclqnnnjf8dsxjgk-run",
    "/nix/store/7v4vw2nbr6n6wichmhlai2w6s2z13683-dep.drv",
    "/nix/store/kp31qdxv2x30cky0bvvf88vv91b0sfjy-fixed",
    "/nix/store/s7ipqwsr2sl26ggrbrgng3glvk15qqax-top.drv",
    "/nix/store/5pxiqlmc8cclrcdbw5ln0bik254akj8v-top",
    "/nix/store/w85yl04jf5lf2gswmqrz579bgs8w8ns3-a.tar.drv",
  ]);
});

it("reads a copy back through its filter, although no store is written", () => {
  const { json, failure } = inTree();
  const copy = (expr) => `let copy = builtins.filterSource (p: _: baseNameOf p != "bin") ./tree; in ${expr}`;
  expect(json(copy("builtins.readDir copy"))).toEqual({
    "default.nix": "regular",
    link: "symlink",
    "é ñ.txt": "regular",
  });
  expect(json(copy('[ (import copy).n (builtins.pathExists "${copy}/bin/run") ]'))).toEqual([1, false]);
  expect(failure(copy('builtins.readFile "${copy}/link"'))).toMatch(/error: path '.*-tree\/link' does not exist/);
});

it("reads and imports the text of a derivation", () => {
  const drv = '(derivation { name = "d"; system = "s"; builder = "b"; args = [ "a\\n" ]; })';
  const [text, out, imported] = nix().json(
    `[ (builtins.readFile ${drv}.drvPath) ${drv}.outPath (import ${drv}.drvPath).outPath ]`,
  );
  const env = `("builder","b"),("name","d"),("out","${out}"),("system","s")`;
  expect(text).toBe(`Derive([("out","${out}","","")],[],[],"s","b",["a\\n"],[${env}])`);
  expect(imported).toBe(out);
});

it("lists a folder through a link, on disk or to a copy that exists only in memory", () => {
  const cwd = scratch({ "tree/sub/a": "" });
  const { json, failure } = nix({ cwd });
  symlinkSync("tree/sub", join(cwd, "near"));
  symlinkSync(`${json('"${./tree}"')}/sub`, join(cwd, "far"));
  symlinkSync("nowhere", join(cwd, "broken"));
  const listings = json('builtins.seq "${./tree}" (map builtins.readDir [ ./near ./far ])');
  expect(listings).toEqual([{ a: "regular" }, { a: "regular" }]);
  expect(failure("builtins.readDir ./broken")).toMatch(/nowhere' does not exist/);
});
