// Flakes that the reference Nix locked: every store path, hash, revision and date must be Nix's.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { nixBin } from "../../support/outside.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { tarOf } from "../../support/tar.ts";

const REPORT = `let
  plain = s: removeAttrs s [ "outPath" ] // { path = s.outPath; context = builtins.getContext s.outPath; };
  show = f: {
    names = builtins.attrNames f; path = f.outPath; here = f.here or null;
    info = plain (f.sourceInfo or f); inputs = builtins.mapAttrs (_: show) (f.inputs or { });
  };
in show self`;

const flake = (inputs = "", args = "") => `{
  ${inputs}
  outputs = { self, ${args} ... }: {
    here = [ (toString ./.) "\${./.}" (builtins.readDir ./.) (builtins.unsafeGetAttrPos "a" { a = 1; }) ];
    report = ${REPORT};
  };
}`;

describe.skipIf(!nixBin)("flakes against the reference Nix (skipped without it)", () => {
  let box: Sandbox;
  let first: string;
  const url = (name: string) => `git+file://${box.path(name)}`;

  async function agree(ref: string, flags: string[] = []) {
    const args = [`${ref}#report`, ...flags];
    const ours = await box.evaluate(args);
    expect(ours).toEqual(await box.nixValue(args));
    return ours;
  }

  async function lock(name: string, files: Record<string, string>) {
    box.commit(name, files);
    await box.nix(["flake", "lock", box.path(name)]);
    box.commit(name, {});
    return box.path(name);
  }

  beforeAll(async () => {
    box = await Sandbox.create();
    first = box.commit("base", { "flake.nix": flake(), "run.sh": { executable: "x" }, link: { link: "run.sh" } });
    box.commit("base", { "é and space.txt": "two", "sub/flake.nix": flake() });
    box.commit("other", { "flake.nix": flake(), "other.txt": "other" });
    await lock("middle", {
      "flake.nix": flake(`inputs.base.url = "${url("base")}?rev=${first}"; inputs.alias.follows = "base";`),
    });
  });
  afterAll(() => box.remove());

  test("a clean, a dirty and an empty work tree", async () => {
    box.commit("tree", { "flake.nix": flake(), "gone/only.txt": "x", ".gitignore": "result", "kept.txt": "a" });
    box.write("tree", { result: "ignored", "new/untracked.txt": "x" });
    expect((await agree(box.path("tree"))).info.rev).toBeDefined();
    box.write("tree", { "kept.txt": "b", "added.txt": "c" });
    box.git("tree", "add", "--intent-to-add", "added.txt");
    rmSync(box.path("tree/gone/only.txt"));
    expect((await agree(box.path("tree"))).info.dirtyRev).toBeDefined();

    box.write("unborn", { "flake.nix": flake() });
    box.git("unborn", "init");
    box.git("unborn", "add", ".");
    await agree(box.path("unborn"));
  });

  test("a plain folder, a subfolder of a repository, a branch and a revision", async () => {
    await agree(box.write("plain", { "flake.nix": flake(), "a/b": "c" }));
    await agree(box.path("base/sub"));
    await agree(`${url("base")}?ref=main&dir=sub`);
    await agree(`${url("base")}?rev=${first}`);
  });

  test("locked inputs of every local kind, with follows", async () => {
    const tarball = box.server.serve("/a.tar.gz", gzipSync(tarOf({ "flake.nix": flake() })));
    const top = await lock("top", {
      "flake.nix": flake(`inputs = {
        other.url = "${url("other")}";
        middle = { url = "${url("middle")}"; inputs.base.follows = "other"; };
        untouched.url = "${url("middle")}";
        deep.follows = "untouched/base";
        inDir.url = "${url("base")}?dir=sub";
        typed = { type = "git"; url = "file://${box.path("base")}"; ref = "main"; shallow = true; };
        folder.url = "path:${box.write("folder", { "flake.nix": flake() })}";
        tarball.url = "${tarball}";
      };`),
    });
    const report = await agree(top);
    expect(report.inputs.middle.inputs.base.path).toBe(report.inputs.other.path);
    expect((await box.nixplore(["eval", `${top}#report.path`])).stderr).toBe("");
    await agree(top, ["--override-input", "other", box.path("base")]);
    await agree(top, ["--override-input", "untouched/base", url("other")]);
  });

  test("inputs that are no flakes", async () => {
    const inputs = `inputs.data = { url = "${url("base")}"; flake = false; };
      inputs.file = { url = "${box.server.serve("/one.txt", "one")}"; flake = false; };`;
    const report = `map (i: [ i.outPath i.narHash (i.rev or 0) (i.lastModified or 0) (i ? outputs) ]) [ data file ] ++ [ (builtins.readFile file) ]`;
    await agree(
      await lock("raw", { "flake.nix": `{ ${inputs} outputs = { self, data, file }: { report = ${report}; }; }` }),
    );
  });

  test("relative inputs", async () => {
    const value = (inputs: string, report: string) => `{ ${inputs} outputs = inputs: { report = ${report}; }; }`;
    await agree(
      await lock("relative", {
        "flake.nix": value(
          'inputs.a.url = "path:./a"; inputs.b.url = "./b";',
          "[ (toString ./.) inputs.a.report inputs.b.report ]",
        ),
        "a/flake.nix": value('inputs.b.url = "path:../b";', "[ (toString ./.) inputs.b.report ]"),
        "b/flake.nix": value("", '"${./.}"'),
      }),
    );
  });

  test("submodules, checked out and by revision", async () => {
    box.commit("super", { "flake.nix": flake() });
    box.git("super", "submodule", "add", box.path("other"), "deps/other");
    const rev = box.commit("super", {});
    // Nix's cache would confuse the work tree with a commit of the same revision.
    box.commit("super", { later: "x" });
    for (const query of ["", "?submodules=1", `?rev=${rev}`, `?rev=${rev}&submodules=1`])
      await agree(url("super") + query);
    box.write("super/deps/other", { "other.txt": "changed" });
    await agree(`${url("super")}?submodules=1`);
  });

  test("a missing and a stale lock file are resolved in memory", async () => {
    box.commit("unlocked", { "flake.nix": flake(`inputs.middle.url = "${url("middle")}";`) });
    await agree(box.path("unlocked"));
    expect(box.git("unlocked", "status", "--porcelain")).toBe("");

    const stale = await lock("stale", {
      "flake.nix": flake(`inputs.a.url = "${url("other")}"; inputs.b.url = "${url("other")}";`),
    });
    box.commit("other", { "later.txt": "x" });
    box.commit("stale", { "flake.nix": flake(`inputs.a.url = "${url("other")}"; inputs.b.url = "${url("base")}";`) });
    await agree(stale);
  });

  test.each([5, 6])("a lock file of version %i", async (version) => {
    const folder = box.write(`v${version}`, { "flake.nix": flake(`inputs.base.url = "${url("base")}";`) });
    await box.nix(["flake", "lock", folder]);
    const file = JSON.parse(readFileSync(`${folder}/flake.lock`, "utf8"));
    const { narHash, lastModified, revCount, ...locked } = file.nodes.base.locked;
    if (version === 5) Object.assign(file.nodes.base, { locked, info: { narHash, lastModified, revCount } });
    writeFileSync(`${folder}/flake.lock`, JSON.stringify({ ...file, version }));
    await agree(folder);
  });

  test("getFlake", async () => {
    const args = [
      "--impure",
      "--expr",
      `map (r: (builtins.getFlake r).report) [ "${url("middle")}" "${box.path("other")}" ]`,
    ];
    expect(await box.evaluate(args)).toEqual(await box.nixValue(args));
  });

  test("fetchGit and fetchTree", async () => {
    const attributes =
      "ignored export-ignore\nfolder export-ignore\nslash/ export-ignore\n*.txt text eol=crlf\nsubst export-subst\n";
    const files = {
      ignored: "x",
      "folder/a": "x",
      "slash/a": "x",
      "only/ignored": "x",
      "lines.txt": "a\n",
      subst: "$Format:%H$",
    };
    const rev = box.commit("marked", { ".gitattributes": attributes, ...files });
    box.git("marked", "tag", "v1");
    box.commit("marked", { more: "x" });
    box.git(".", "clone", "--bare", "marked", "marked.git");
    // Nix's cache would confuse the two repositories if they were at one revision.
    box.commit("marked", { last: "x" });
    box.commit("edited", { a: "1" });
    box.write("edited", { a: "2" });
    const marked = box.path("marked");
    const calls = [
      `fetchGit ${marked}`,
      `fetchGit ${box.path("edited")}`,
      `fetchGit { url = "${marked}"; rev = "${rev}"; name = "named"; }`,
      `fetchGit { url = ${marked}; name = "named"; exportIgnore = false; }`,
      `fetchGit { url = "file://${marked}"; ref = "refs/tags/v1"; }`,
      `fetchGit { url = "file://${marked}.git"; shallow = true; }`,
      `fetchGit "file://${marked}.git"`,
      `fetchTree { type = "git"; url = "file://${marked}"; rev = "${rev}"; }`,
      `fetchTree "git+file://${marked}"`,
      `fetchTree { type = "path"; path = "${box.path("edited")}"; }`,
      `fetchTree { type = "file"; url = "${box.server.serve("/two.txt", "two")}"; }`,
      `fetchTree "${box.server.serve("/b.tar", tarOf({ b: "b" }))}"`,
    ];
    const each = calls.map((call) => `${JSON.stringify(call)} = (${call});`).join(" ");
    const args = [
      "--impure",
      "--expr",
      `builtins.mapAttrs (_: t: [ t.outPath (removeAttrs t [ "outPath" ]) (builtins.readFileType t) ]) { ${each} }`,
    ];
    expect(await box.evaluate(args)).toEqual(await box.nixValue(args));
  });

  test("references, parsed and written again", async () => {
    const rev = "0123456789abcdef0123456789abcdef01234567";
    const hash = "sha256-47DEQpj8HBSa%2B/TImW%2B5JCeuQeRkm5NMpJWZG3hSuFU%3D";
    const refs = `nixpkgs nixpkgs/nixos-25.05 nixpkgs/${rev} flake:a/b/${rev} flake:a?dir=x github:a/b
      github:a/b/${rev}?dir=c/d github:a/b?ref=x github:a/b/${rev}?narHash=${hash} gitlab:a/b sourcehut:~a/b/main
      git+https://forge.test/a.git?ref=refs/tags/v1&shallow=1&submodules=1 git+ssh://git@forge.test:22/a?rev=${rev} git://forge.test/a
      git+file:///a/b?allRefs=1&submodules=0 https://forge.test/a.tar.gz?x=1 https://forge.test/a file+https://forge.test/a.zip
      tarball+file:///a/b path:/a/b?lastModified=5&rev=${rev} path:./a /a/b /a/b?dir=c hg+https://forge.test/a?ref=b`.split(
      /\s+/,
    );
    const pair = "r: let a = builtins.parseFlakeRef r; in [ r a (builtins.flakeRefToString a) ]";
    const args = ["--expr", `map (${pair}) [ ${refs.map((ref) => `"${ref}"`).join(" ")} ]`];
    expect(await box.evaluate(args)).toEqual(await box.nixValue(args));
  });
});
