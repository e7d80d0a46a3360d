import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { textOf } from "../../evaluator/values/strings.ts";
import { force } from "../../evaluator/values/thunk.ts";
import { NixPath } from "../../evaluator/values/value.ts";
import { openTarget } from "../../src/target/open.ts";
import { resolveTarget } from "../../src/target/resolve.ts";
import { specOf } from "../support/evaluate.ts";
import { Sandbox } from "../support/sandbox.ts";

const NIXPKGS = {
  "pkgs/top-level/all-packages.nix": "",
  "lib/a.nix": "",
  "nixos/default.nix": "{ configuration }: { config = import configuration; }",
};
const OFFERS_FILE = { "flake.nix": "{ outputs = _: { file = ./m/a.nix; }; }", "m/a.nix": "" };
const CHANNEL = `store/${"a".repeat(32)}-channel`;

let box: Sandbox;
beforeAll(async () => {
  box = await Sandbox.create();
  for (const [name, value] of Object.entries({ ...box.env, NIX_PATH: "" })) vi.stubEnv(name, value);
  box.commit("dep", OFFERS_FILE);
  box.write(CHANNEL, { "a.nix": "" });
});
afterAll(() => {
  vi.unstubAllEnvs();
  return box.remove();
});

/** The target gives a list of paths. Mine are marked with a star. */
function judged(words, settings = {}, cwd = ".") {
  const target = resolveTarget(words, box.path(cwd));
  const opened = openTarget(specOf(target, { cwd: box.path(cwd), ...settings }), { log() {} });
  const paths = force(opened.value)
    .map(force)
    .map((value) => (value instanceof NixPath ? value.path : textOf(value)));
  return paths.map((path) => (opened.isMine(path) ? "*" : "") + opened.ownership().nameOf(path));
}

test("a flake's work tree is mine, also above the flake and as a copy, and its inputs are not", () => {
  const rev = box.git("dep", "rev-parse", "HEAD");
  for (const folder of ["repo/nix/part", "repo/nix/vendored"]) box.write(folder, OFFERS_FILE);
  box.write("repo/nix/checkout", NIXPKGS);
  box.commit("repo", {
    "common.nix": "",
    "nix/flake.nix": `{
      inputs = { dep.url = "git+file://${box.path("dep")}?rev=${rev}"; part.url = "path:./part"; swapped.url = "github:a/b"; };
      outputs = { self, dep, part, swapped }: { files = [
        ./flake.nix ../common.nix "\${self}/flake.nix" "\${./part}/m/a.nix" part.file
        dep.file "\${dep}/m/a.nix" swapped.file ./checkout/lib/a.nix
      ]; };
    }`,
  });
  expect(judged({ target: "./repo/nix#files" }, { overrideInputs: [["swapped", "./repo/nix/vendored"]] })).toEqual([
    ...["*flake.nix", "*../common.nix", "*flake.nix", "*part/m/a.nix", "*part/m/a.nix"],
    ...["dep/m/a.nix", "dep/m/a.nix", "swapped/m/a.nix", "<nixpkgs>/lib/a.nix"],
  ]);
});

test("without a flake, channels, downloads and other projects are not mine", () => {
  const fetched = `fetchGit { url = ${box.path("dep")}; ref = "main"; }`;
  box.write("plain", {
    "beside.nix": "",
    "host/pinned": { link: box.path(CHANNEL) },
    "host/vendor/a.nix": "",
    "host/default.nix": `[ ./default.nix ../beside.nix ./pinned/a.nix <extra/a.nix> ../../dep/m/a.nix "\${${fetched}}/m/a.nix" ]`,
  });
  const others = ["channel/a.nix", "<extra>/a.nix", "dep/m/a.nix", "source/m/a.nix"];
  const includes = ["extra=plain/host/vendor", "plain"];
  expect(judged({ file: "plain/host" }, { includes })).toEqual(["*default.nix", "*../beside.nix", ...others]);
  expect(judged({ expr: "[ ./beside.nix ../dep/m/a.nix ]" }, {}, "plain")).toEqual(["*beside.nix", "dep/m/a.nix"]);
});

test("a channel is named as it is looked up", () => {
  box.write(`store/${"b".repeat(32)}-tools.tar.gz`, { "tools/a.nix": "" });
  box.write("channels", { tools: { link: box.path(`store/${"b".repeat(32)}-tools.tar.gz/tools`) } });
  expect(judged({ expr: "[ <tools/a.nix> ]" }, { includes: ["../channels"] }, "dep")).toEqual(["<tools>/a.nix"]);
});

test("a machine's configuration is mine through symlinks, and nixpkgs never is", () => {
  box.write("nixpkgs", { ...NIXPKGS, "default.nix": "[ ./lib/a.nix ]" });
  box.commit("dotfiles", {
    "nixos/configuration.nix": `[ ./disks.nix ${box.path("dotfiles/home.nix")} <nixpkgs/lib/a.nix> ]`,
  });
  box.write("etc", { nixos: { link: box.path("dotfiles/nixos") } });
  box.write("dotfiles", { "nixos/disks.nix": "", "home.nix": "" });
  const includes = ["nixpkgs=nixpkgs"];
  expect(judged({ target: "etc/nixos" }, { includes })).toEqual(["*disks.nix", "*../home.nix", "<nixpkgs>/lib/a.nix"]);
  for (const file of ["<nixpkgs>", "nixpkgs"]) expect(judged({ file }, { includes })).toEqual(["lib/a.nix"]);
});
