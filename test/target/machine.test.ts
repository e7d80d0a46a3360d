import { existsSync } from "node:fs";
import { hostname } from "node:os";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { force } from "../../evaluator/values/thunk.ts";
import { attribute } from "../../src/inspect/values/read.ts";
import { openTarget } from "../../src/target/open.ts";
import { resolveTarget } from "../../src/target/resolve.ts";
import { specOf } from "../support/evaluate.ts";
import { Sandbox } from "../support/sandbox.ts";

const TOOL = "{ configuration, ... }: { options = { }; config = import configuration; }";
const SHORT = hostname().split(".")[0];
const says = (who: string) => `{ who = "${who}"; }`;
const system = (who: string) => `{ options = { }; config = ${says(who)}; }`;
const flake = (output: string, ...names: string[]) =>
  `{ outputs = _: { ${names.map((name) => `${output}."${name}" = ${system(name)};`).join(" ")} }; }`;

let box: Sandbox;
beforeEach(async () => {
  box = await Sandbox.create();
  const unset = { XDG_CONFIG_HOME: undefined, HOME_MANAGER_CONFIG: undefined, NIXOS_CONFIG: undefined };
  const env = { ...box.env, ...unset, USER: "ann", NIX_PATH: box.path("channels") };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  box.write("channels", {
    "home-manager/modules/default.nix": TOOL,
    "darwin/default.nix": TOOL,
    "nixpkgs/nixos/default.nix": TOOL,
  });
});
afterEach(() => {
  vi.unstubAllEnvs();
  return box.remove();
});

function who(machine, words = {}) {
  const opened = openTarget(specOf(resolveTarget({ machine, ...words }, box.root)), { log() {} });
  return attribute(opened.evaluator, force(opened.value), "who");
}

test("--home takes what home-manager takes, in its order", () => {
  expect(() => who("home")).toThrow("found no home-manager configuration");
  box.write("home", { ".nixpkgs/home.nix": says("old") });
  expect(who("home")).toBe("old");
  box.write("home", { ".config/home-manager/home.nix": says("usual") });
  expect(who("home")).toBe("usual");
  box.write("dotfiles", { "flake.nix": flake("homeConfigurations", "ann", "ann@elsewhere") });
  box.write("home", { ".config/home-manager/flake.nix": { link: box.path("dotfiles/flake.nix") } });
  expect(who("home")).toBe("ann");
  box.write("dotfiles", { "flake.nix": flake("homeConfigurations", "ann", `ann@${SHORT}`) });
  expect(who("home")).toBe(`ann@${SHORT}`);
  vi.stubEnv("HOME_MANAGER_CONFIG", box.path("home/.nixpkgs/home.nix"));
  expect(who("home")).toBe("old");
});

test("in a folder, each flag takes its own file", () => {
  box.write("all", {
    "home.nix": says("home"),
    "configuration.nix": says("nixos"),
    "darwin-configuration.nix": says("mac"),
  });
  expect(["home", "nixos", "darwin"].map((machine) => who(machine, { target: "all" }))).toEqual([
    "home",
    "nixos",
    "mac",
  ]);
  box.write("all", { "system.nix": system("whole") });
  expect(who("nixos", { target: "all" })).toBe("whole");
});

const isManaged = ["/etc/nixos/flake.nix", "/etc/nix-darwin/flake.nix"].some(existsSync);

test.skipIf(isManaged)(
  "the search path names a configuration (skipped where /etc has a flake, which comes first)",
  () => {
    box.write(".", { "mac.nix": says("mac"), "whole.nix": system("whole"), "plain.nix": says("plain") });
    expect(who("darwin", { includes: ["darwin-config=mac.nix"] })).toBe("mac");
    expect(who("nixos", { includes: ["nixos-config=plain.nix", "nixos-system=whole.nix"] })).toBe("whole");
  },
);
