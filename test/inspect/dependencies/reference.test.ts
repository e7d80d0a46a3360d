// The closure and the chains against the reference Nix, which writes the same derivations to a store of its own.
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { needsAt } from "../../../src/inspect/dependencies/needs.ts";
import { ROOT } from "../../../src/shared/selectors/selector.ts";
import { openExpr } from "../../shared/selectors/open.ts";
import { nixBin, nixpkgs } from "../../support/outside.ts";
import { Sandbox } from "../../support/sandbox.ts";

const pkgs = `(import ${nixpkgs} { config = { }; overlays = [ ]; })`;
const SYSTEM = `(import ${nixpkgs}/nixos { configuration = {
  fileSystems."/" = { device = "/dev/sda1"; fsType = "ext4"; };
  boot.loader.grub.device = "/dev/sda";
  documentation.nixos.enable = false;
  system.stateVersion = "26.11";
  services.nginx.enable = true;
  services.openssh.enable = true;
}; }).system`;
const PACKAGES = ["hello", "git", "ripgrep", "python3Packages.requests"];
/** `nix why-depends` is asked about this many, spread from the nearest to the farthest. */
const SAMPLES = 5;

describe.skipIf(!nixpkgs || !nixBin)("against the reference Nix (skipped without it)", { timeout: 900_000 }, () => {
  let box: Sandbox;
  beforeAll(async () => {
    box = await Sandbox.create();
  });
  afterAll(() => box.remove());

  async function reference(program: string, ...args: string[]): Promise<string> {
    const { status, stdout, stderr } = await box.run(join(nixBin, program), args, box.nixEnv);
    expect(status, stderr).toBe(0);
    return stdout;
  }

  test.each([...PACKAGES.map((name) => [name, `${pkgs}.${name}`]), ["a NixOS system", SYSTEM]])(
    "%s",
    async (_, expr) => {
      const drvPath = (await reference("nix-instantiate", "-E", expr)).trim().replace(/!.*/, "");
      const infos = JSON.parse(await reference("nix", "path-info", "--json", "--recursive", drvPath));
      const expected = Object.entries(infos).map(([path, { references }]: [string, { references: string[] }]) => [
        path,
        references.toSorted(),
      ]);
      const { graph, chains } = needsAt(openExpr(expr), ROOT);
      const links = graph.all.map(({ path, needs }) => [path, needs.map((needed) => needed.path)]);
      expect(Object.fromEntries(links)).toEqual(Object.fromEntries(expected));

      const isLinked = (chain) =>
        chain.slice(1).every(({ path }, at) => infos[chain[at].path].references.includes(path));
      expect(graph.all.filter((end) => !chains.ways(end).every(({ chain }) => isLinked(chain)))).toEqual([]);
      for (let sample = 1; sample <= SAMPLES; sample++) {
        const end = graph.all[Math.floor((sample * (graph.all.length - 1)) / SAMPLES)];
        const theirs = (await reference("nix", "why-depends", drvPath, end.path)).match(/\/nix\/store\//g);
        expect(chains.ways(end).at(-1).chain.length, end.path).toBe(theirs.length);
      }
    },
  );
});
