// Flakes that some current Nix or Lix opens, although the newest Nix or the oldest would not.
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { nix } from "../../support/evaluate.ts";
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

const giving = (value: string) => ({ "flake.nix": `{ outputs = _: { v = ${value}; }; }` });
const lock = (inputs, nodes) => JSON.stringify({ version: 7, root: "root", nodes: { root: { inputs }, ...nodes } });

function quietValue(reference: string) {
  const { json, log } = nix();
  const value = json(`(builtins.getFlake "${reference}").v`);
  expect(log).toEqual([]);
  return value;
}

test("unknown parameters and attributes, url beside follows, a signed input and an old self", () => {
  const forge = { type: "github", owner: "a", repo: "b", ref: "c" };
  const signed = { type: "git", url: "https://a.test/b", publicKeys: '[{"key":"k"}]' };
  const pinned = { rev: "1".repeat(40), novelty: { a: 1 } };
  const flake = box.write("flake", {
    "flake.nix": `{
      inputs.a.url = "github:a/b/c?shallow=1";
      inputs.b = { url = "github:x/y"; follows = "a"; };
      inputs.c = { type = "git"; url = "https://a.test/b"; publicKeys = [ { key = "k"; } ]; };
      inputs.self.url = "github:x/y";
      outputs = inputs: { v = builtins.attrNames inputs; };
    }`,
    "flake.lock": lock(
      { a: "a", b: ["a"], c: "c" },
      {
        a: { original: forge, locked: { ...forge, ...pinned } },
        c: { original: signed, locked: { ...signed, ...pinned } },
      },
    ),
  });
  expect(quietValue(flake)).toEqual(["a", "b", "c", "self"]);
  expect(nix().failure('fetchGit { url = "https://a.test/b"; publicKey = "k"; }')).toContain(
    "cannot check the signature",
  );
});

test("a relative input that Lix locked keeps the locks of its own inputs", () => {
  const rev = box.commit("dep", giving("1"));
  box.commit("dep", giving("2"));
  const [sub, dep] = [
    { type: "path", path: "./sub" },
    { type: "git", url: `file://${box.path("dep")}` },
  ];
  const flake = box.write("flake", {
    "flake.nix": '{ inputs.sub.url = "path:./sub"; outputs = { sub, ... }: { inherit (sub) v; }; }',
    "sub/flake.nix": `{ inputs.dep.url = "git+${dep.url}"; outputs = { dep, ... }: { inherit (dep) v; }; }`,
    "flake.lock": lock(
      { sub: "sub" },
      {
        sub: {
          inputs: { dep: "dep" },
          original: sub,
          locked: { ...sub, lastModified: 1, narHash: `sha256-${"A".repeat(43)}=` },
        },
        dep: { original: dep, locked: { ...dep, rev } },
      },
    ),
  });
  expect(quietValue(flake)).toBe(1);
});

test("a registry's new fields are passed over, and a bad entry fails alone and leads nowhere else", () => {
  const entry = (id: string, to) => ({ from: { type: "indirect", id }, to });
  const at = (value: string) => ({ type: "path", path: box.write(value, giving(value)) });
  const registry = (...flakes) => ({ "registry.json": JSON.stringify({ version: 2, flakes }) });
  box.write(
    "home/.config/nix",
    registry(entry("bad", { type: "path" }), entry("good", { ...at("1"), __final: true, new: [] })),
  );
  box.write("etc/nix", registry(entry("bad", at("2")), entry("good", at("2"))));
  expect(quietValue("good")).toBe(1);
  expect(nix().failure('builtins.getFlake "bad"')).toContain("attribute 'path' is missing");
});

test("a .git that is no repository does not hide the flakes below it", async () => {
  box.write("up", { ".git/leftover": "", "in/.git": "gitdir: ../gone" });
  expect(await box.evaluate([`${box.write("up/in/flake", giving("7"))}#v`])).toBe(7);
});

test("a sparse checkout that lacks files is dirty", () => {
  const rev = box.commit("repo", { "a/f": "1", "b/f": "2" });
  const revOf = (...folders: string[]) => {
    box.git("repo", "sparse-checkout", "set", ...folders);
    return nix().json(`(fetchTree "git+file://${box.path("repo")}").rev or null`);
  };
  expect([revOf("a"), revOf("--sparse-index", "a"), revOf("a", "b")]).toEqual([null, null, rev]);
});

test("a file of a submodule gets advice that helps", () => {
  box.commit("inner", { a: "1" });
  box.commit("top", {});
  box.git("top", "submodule", "add", "../inner", "m");
  const rev = box.commit("top", {});
  box.write("top/m", { new: "2" });
  const failure = (query: string, file: string) =>
    nix().failure(`import "\${fetchTree "git+file://${box.path("top")}${query}"}/${file}"`);
  expect(failure("", "m/a")).toMatch(/'m' is a Git submodule.*inputs.self.submodules = true/);
  expect(failure(`?rev=${rev}`, "m/a")).toMatch(/'m' is a Git submodule.*\?submodules=1/);
  expect(failure("?submodules=1", "m/new")).toContain(`git -C "${box.path("top/m")}" add -N "new"`);
  expect(failure("", "mm")).not.toContain("submodule");
});
