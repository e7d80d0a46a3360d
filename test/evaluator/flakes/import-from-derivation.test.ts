import { existsSync } from "node:fs";
import { afterEach, beforeEach, expect, test } from "vitest";
import { nixBin } from "../../support/outside.ts";
import { Sandbox } from "../../support/sandbox.ts";

const SYSTEM = `${{ x64: "x86_64", arm64: "aarch64" }[process.arch]}-${process.platform}`;
const ALLOW = "--allow-import-from-derivation";

let box: Sandbox;
let flake: string;

beforeEach(async () => {
  box = await Sandbox.create();
  const outputs = `let
    shell = name: script: derivation { inherit name; system = "${SYSTEM}"; builder = "/bin/sh"; args = [ "-c" script ]; };
    first = shell "first" "read x < \${./number}; read y < \${self}/number; read z < \${builtins.toFile "z" "3\\n"}; echo $x $y $z > $out";
    second = shell "second" "read all < \${first}; echo [ $all ] > $out";
  in { paths = [ second.drvPath second.outPath ]; value = import second; broken = import (shell "broken" "echo no luck >&2; exit 1"); }`;
  flake = box.write("flake", { "flake.nix": `{ outputs = { self }: ${outputs}; }`, number: "7\n" });
});
afterEach(() => box.remove());

test("an output that is not built names its derivation, and one in the store is read", async () => {
  const [drvPath, outPath] = await box.evaluate([`${flake}#paths`]);
  expect(await box.failure([`${flake}#value`], box.nixEnv)).toContain(`needs a build of '${drvPath}'`);
  expect(existsSync(box.path("store"))).toBe(false);
  expect(await box.failure([`${flake}#value`, ALLOW], { PATH: box.root })).toContain(
    `Nix is needed to build '${drvPath}'`,
  );

  box.write("store", { [`.${outPath}`]: "5" });
  expect(await box.evaluate([`${flake}#value`], { NIX_REMOTE: box.path("store") })).toBe(5);
});

test.skipIf(!nixBin)(
  "when allowed, Nix gets the derivations and their sources, and builds (skipped without Nix)",
  async () => {
    expect(await box.evaluate([`${flake}#value`, ALLOW], box.nixEnv)).toEqual([7, 7, 3]);
    expect(await box.failure([`${flake}#broken`, ALLOW], box.nixEnv)).toMatch(
      /Nix could not build '.*-broken.drv'.*no luck/s,
    );
  },
);
