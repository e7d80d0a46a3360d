import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { encode } from "../../../evaluator/base/bytes.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { LocalRepository } from "../../../src/host/git/command.ts";
import { readIndex } from "../../../src/host/git/index-file.ts";
import { TrackedFiles } from "../../../src/host/git/tracked-files.ts";
import { damaged } from "../../support/damage.ts";
import { Sandbox } from "../../support/sandbox.ts";

let box: Sandbox;

beforeEach(async () => {
  box = await Sandbox.create();
});
afterEach(() => box.remove());

/** In byte order, with neighbours on both sides of `/`, and lengths that need every amount of padding. */
const NAMES = ["a-b", "a.nix", "a/b/c", "a/bcde", "a0", "b", "c\td e f", "longer/x", "long", "é/ü"].sort();

function commit(folder: string) {
  box.commit(folder, Object.fromEntries(NAMES.map((name) => [name, "1"])));
  const head = box.git(folder, "rev-parse", "HEAD");
  box.git(folder, "update-index", "--add", "--cacheinfo", `160000,${head},a/module`);
  box.git(folder, "commit", "--quiet", "--message", "a submodule");
}

function open(folder: string) {
  const repository = new LocalRepository(box.path(folder), box.env);
  const ask = vi.spyOn(repository, "ask");
  return { files: new TrackedFiles(readIndex(repository)), askedGit: ask.mock.calls.length > 0 };
}

function expectWhole(files: TrackedFiles) {
  const names = NAMES.map(encode);
  expect(files.all()).toEqual(names);
  const absent = ["a", "a/b", "a/module", "a.ni", "a.nixx", "lon", "0", "\xff"];
  expect([...absent, ...names].filter((name) => files.has(name))).toEqual(names);
  const below = [];
  expect(files.someBelow("a", (path) => below.push(path) < 0)).toBe(false);
  expect(below).toEqual(["a/b/c", "a/bcde"]);
  expect(["long", "longer", "a/b", "a/module"].filter((name) => files.someBelow(name, () => true))).toEqual([
    "longer",
    "a/b",
  ]);
  expect(["a", "a/module"].filter((name) => files.isGitlink(name))).toEqual(["a/module"]);
}

test.each([
  ["as git makes it", ["status"], false],
  ["with extended flags", ["update-index", "--skip-worktree", "a.nix"], false],
  ["compressed", ["update-index", "--index-version", "4"], true],
  ["split", ["update-index", "--split-index"], true],
  ["sparse", ["sparse-checkout", "set", "--cone", "--sparse-index", "a"], true],
])("an index %s", (_, command, needsGit) => {
  commit("repo");
  box.git("repo", ...command);
  const { files, askedGit } = open("repo");
  expectWhole(files);
  expect(askedGit).toBe(needsGit);
});

test("the index of a SHA-256 repository, and of a linked work tree", () => {
  box.git(".", "init", "--quiet", "--object-format=sha256", "repo");
  commit("repo");
  expectWhole(open("repo").files);
  box.git("repo", "worktree", "add", "--quiet", "../linked");
  expectWhole(open("linked").files);
});

test("a missing index is empty, and a damaged one is an error", () => {
  box.git(".", "init", "--quiet", "repo");
  expect(open("repo").files.all()).toEqual([]);
  commit("repo");
  const file = box.path("repo/.git/index");
  writeFileSync(file, readFileSync(file).subarray(0, 20));
  expect(() => open("repo")).toThrow("cannot read Git repository");
});

describe("a damaged index", () => {
  /** The paths, or the message of a clear error. Any other error is thrown. */
  function outcomeOf(bytes: Buffer) {
    writeFileSync(box.path("repo/.git/index"), bytes);
    try {
      return open("repo").files.all();
    } catch (error) {
      if (error instanceof FetchError) return error.message;
      throw error;
    }
  }

  function wholeIndex() {
    commit("repo");
    return readFileSync(box.path("repo/.git/index"));
  }

  test("is refused, by its checksum", () => {
    const whole = wholeIndex();
    const property = fc.property(damaged(whole), (bytes) => {
      fc.pre(!bytes.equals(whole));
      expect(outcomeOf(bytes)).toMatch(/^cannot read Git repository .*index/s);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("with no checksum, as `index.skipHash` leaves it, gives paths or a clear error", () => {
    let refused = 0;
    const property = fc.property(damaged(wholeIndex().subarray(0, -20)), (bytes) => {
      const outcome = outcomeOf(Buffer.concat([bytes, Buffer.alloc(20)]));
      if (typeof outcome !== "string") return;
      expect(outcome).toMatch(/^cannot read Git repository/);
      refused++;
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
    expect(refused).toBeGreaterThan(5);
  });
});
