import { execFileSync } from "node:child_process";
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { scratch } from "../support/cli.ts";
import { emptyCache, rootOf, searched } from "./support.ts";

function project(files) {
  const folder = join(emptyCache(), "nixplore/search");
  const cwd = scratch(files);
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  const index = () => join(folder, readdirSync(folder)[0]);
  return { cwd, write, index, folder, root: rootOf("import ./.", { cwd }) };
}

const NESTED = { "default.nix": "{ a.b.c = import ./leaf.nix; }", "leaf.nix": "{ apple = 1; }" };

describe("an index on disk", () => {
  test("is used again, also after a file was touched or an unread one changed", async () => {
    const { root, write } = project(NESTED);
    expect((await searched(root)).wasBuilt).toBe(true);
    write("leaf.nix", NESTED["leaf.nix"]);
    write("unread.nix", "1");
    const again = await searched(root);
    expect([again.wasBuilt, again.find("apple")]).toEqual([false, ["a.b.c.apple"]]);
  });

  test.each([
    ["at once", 0],
    ["once the file has settled", 2600],
  ])("is stale after an edit that keeps the size and the time, %s", async (_, age) => {
    const { root, write, cwd } = project(NESTED);
    const leaf = join(cwd, "leaf.nix");
    utimesSync(leaf, 1, 1);
    await vi.waitUntil(() => Date.now() - statSync(leaf).ctimeMs >= age, { timeout: 30_000 });
    await searched(root);
    write("leaf.nix", "{ melon = 1; }");
    utimesSync(leaf, 1, 1);
    const { find } = await searched(root);
    expect([find("apple"), find("melon")]).toEqual([[], ["a.b.c.melon"]]);
  });

  test("is stale when one of very many imported folders becomes a link to itself, moved", async () => {
    const names = Array.from({ length: 80 }, (_, index) => `p${100 + index}`);
    const { root, cwd } = project({
      "default.nix": `{ ${names.map((name) => `${name} = import ./sets/${name};`).join(" ")} }`,
      ...Object.fromEntries(names.map((name) => [`sets/${name}/default.nix`, "import ../leaf.nix"])),
      "sets/leaf.nix": "{ apple = 1; }",
      "other/leaf.nix": "{ melon = 1; }",
    });
    await searched(root);
    expect((await searched(root)).wasBuilt).toBe(false);
    renameSync(join(cwd, "sets/p179"), join(cwd, "other/p179"));
    symlinkSync("../other/p179", join(cwd, "sets/p179"));
    expect((await searched(root)).wasBuilt).toBe(true);
  });

  test("is stale when a folder, a missing file, a link or a variable changes", async () => {
    const { root, write, cwd } = project({
      "default.nix": `builtins.readDir ./folder // import ./link.nix // {
        late = import ./late.nix;
        \${"x" + builtins.getEnv "FRUIT"} = 1;
      }`,
      "folder/a": "",
      "one.nix": "{ }",
      "two.nix": "{ damson = 1; }",
    });
    symlinkSync("one.nix", join(cwd, "link.nix"));
    await searched(root);
    const relink = () => {
      rmSync(join(cwd, "link.nix"));
      symlinkSync("two.nix", join(cwd, "link.nix"));
    };
    for (const [change, expected] of [
      [() => write("folder/banana", ""), "banana"],
      [() => write("late.nix", "{ cherry = 1; }"), "late.cherry"],
      [relink, "damson"],
      [() => vi.stubEnv("FRUIT", "quince"), "xquince"],
    ]) {
      change();
      expect((await searched(root)).find(expected)[0]).toBe(expected);
    }
  });

  test("of a git flake is stale when a file becomes tracked", async () => {
    const { root, cwd } = project({ "flake.nix": "{ outputs = _: { files = builtins.readDir ./.; }; }", apple: "" });
    const git = (...args) => execFileSync("git", args, { cwd, stdio: "ignore" });
    git("init");
    git("add", "flake.nix");
    const flake = { ...root, spec: { ...root.spec, target: { kind: "flake", ref: cwd, fragment: "" } } };
    expect((await searched(flake)).find("apple")).toEqual([]);
    expect((await searched(flake)).wasBuilt).toBe(false);
    git("add", "apple");
    expect((await searched(flake)).find("apple")).toEqual(["files.apple"]);
  });

  test("keeps names and texts that are not ASCII", async () => {
    const { root } = project({ "default.nix": 'import (./. + "/é.nix")', "é.nix": '{ "größe" = "大きい 🙂"; }' });
    await searched(root);
    const { search, wasBuilt } = await searched(root);
    const [{ label, summary }] = search.hits("größ", 1);
    expect([wasBuilt, label.text, summary.text]).toEqual([false, '"größe"', '"大きい 🙂"']);
  });

  test("belongs to its arguments", async () => {
    emptyCache();
    const named = (text) => rootOf("{ name }: { ${name} = 1; }", { args: [{ name: "name", kind: "string", text }] });
    await searched(named("apple"));
    expect((await searched(named("melon"))).find("")).toEqual(["melon"]);
    expect((await searched(named("apple"))).wasBuilt).toBe(false);
  });

  /** A search for names leaves the log of findings as it is. This cuts it off in the line that lists `apple`. */
  async function interrupted({ root, index }) {
    await searched(root, { namesOnly: true });
    const whole = readFileSync(index(), "latin1");
    writeFileSync(index(), whole.slice(0, whole.indexOf("apple")), "latin1");
    return whole;
  }

  test("resumes from where it was cut off", async () => {
    const { root, index } = project(NESTED);
    const whole = await interrupted({ root, index });
    const counts = [];
    const { search, find } = await searched(root, {
      namesOnly: true,
      onChange: (now) => counts.push(now.entries.count),
    });
    expect(find("apple")).toEqual(["a.b.c.apple"]);
    expect(counts[0]).toBe(search.entries.count - 1);
    const notes = (log) => log.replace(/,"part":\d+/g, "").match(/ N .*/g);
    expect(notes(readFileSync(index(), "latin1"))).toEqual(notes(whole));
  });

  test.each([
    ["a changed byte", (text) => text.replace("apple", "apply")],
    ["other contents", () => "\0\xff junk\n"],
  ])("is mended after %s", async (_, damage) => {
    const { root, index } = project(NESTED);
    await searched(root);
    writeFileSync(index(), damage(readFileSync(index(), "latin1")), "latin1");
    expect((await searched(root)).find("appl")).toEqual(["a.b.c.apple"]);
  });

  test("is shared by two searches at once", async () => {
    const { root, index } = project(NESTED);
    await interrupted({ root, index });
    const both = await Promise.all([searched(root), searched(root)]);
    for (const { find } of [...both, await searched(root)]) expect(find("apple")).toEqual(["a.b.c.apple"]);
  });

  test("is done without where it cannot be written, or with --no-cache", async () => {
    const { root, folder } = project(NESTED);
    mkdirSync(folder, { recursive: true });
    await searched({ ...root, spec: { ...root.spec, useCache: false } });
    expect(readdirSync(folder)).toEqual([]);
    rmSync(folder, { recursive: true });
    writeFileSync(folder, "a file where the folder should be");
    expect((await searched(root)).find("apple")).toEqual(["a.b.c.apple"]);
  });

  test("pushes the oldest out when there are too many", async () => {
    const { root, folder } = project(NESTED);
    mkdirSync(folder, { recursive: true });
    for (let age = 1; age <= 250; age++) {
      writeFileSync(join(folder, `old${age}`), "");
      utimesSync(join(folder, `old${age}`), 1000 - age, 1000 - age);
    }
    await searched(root);
    expect(readdirSync(folder)).toHaveLength(200);
    expect(readdirSync(folder)).toContain("old1");
  });
});
