import * as fs from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { hashNar } from "../../../evaluator/store/nar.ts";
import { nodeFiles } from "../../../src/host/files/node-host.ts";
import { hashLocalTree, type LocalTree } from "../../../src/host/sources/hash-memo.ts";
import { SourceCache } from "../../../src/host/sources/source-cache.ts";
import { nix } from "../../support/evaluate.ts";
import { Sandbox } from "../../support/sandbox.ts";

let box: Sandbox;

beforeEach(async () => {
  box = await Sandbox.create();
});
afterEach(async () => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  await box.remove();
});

const FILES = { large: Buffer.alloc(2e6), a: "1", "d/a": "1", "d/e/a": "1" };
const PLACES = ["a", "b", "d/a", "d/b", "d/e/a", "d/e/b", "d/e", "f"];
const remove = (path: string) => fs.rmSync(path, { recursive: true, force: true });

const EDITS: Record<string, (path: string, digit: number) => void> = {
  write(path, digit) {
    fs.writeFileSync(path, `${digit}`);
    fs.utimesSync(path, 1, 1);
  },
  chmod: (path, digit) => fs.chmodSync(path, digit % 2 ? 0o755 : 0o744 - (fs.statSync(path).isFile() ? 0o100 : 0)),
  link(path, digit) {
    remove(path);
    fs.symlinkSync(`none-${digit}`, path);
  },
  folder: (path) => fs.mkdirSync(path),
  remove,
};

/** Makes every file look old, once the file system's clock has moved on from their last change. */
function settle() {
  const touch = () => fs.statSync(join(box.write(".", { probe: "1" }), "probe")).ctimeMs;
  for (const start = touch(); touch() === start; );
  vi.spyOn(Date, "now").mockReturnValue(Date.now() + 1e5);
}

const remembered = (tree: LocalTree) => hashLocalTree(tree, new SourceCache(box.root), { poll: () => {} });

function afresh({ location, tracked }: LocalTree) {
  const { digest } = hashNar({ ...nodeFiles, poll: () => {} }, location, tracked?.has);
  return `sha256-${btoa(digest)}`;
}

test("after any edits, the remembered hash is the true one", () => {
  const edit = fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.constantFrom(...PLACES), fc.nat(3), fc.boolean());
  const property = fc.property(fc.boolean(), fc.array(edit, { minLength: 6 }), (isTracked, edits) => {
    remove(box.path("tree"));
    const location = box.write("tree", FILES);
    const exists = (name: string) => nodeFiles.stat(join(location, name)) !== null;
    const has = (path: string) => Object.keys(FILES).some((name) => `${name}/`.startsWith(`${path}/`) && exists(name));
    const tree = { location, tracked: isTracked ? { has, key: () => "" } : undefined };
    for (const [name, place, digit, isSettled] of edits) {
      try {
        EDITS[name](join(location, place), digit);
      } catch (error) {
        expect(error).toHaveProperty("syscall");
      }
      if (isSettled) settle();
      expect(remembered(tree)).toBe(afresh(tree));
      vi.restoreAllMocks();
    }
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});

test("an unchanged tree is not read again, and a damaged record is a miss", () => {
  const tree = { location: box.write("tree", FILES) };
  const hash = remembered(tree);
  settle();
  remembered(tree);
  const read = vi.spyOn(nodeFiles, "readFile");
  expect([remembered(tree), read.mock.calls.length]).toEqual([hash, 0]);
  const record = box.path("hashes", fs.readdirSync(box.path("hashes"))[0]);
  fs.writeFileSync(record, fs.readFileSync(record, "latin1").replace(hash.slice(7, 15), "AAAAAAAA"), "latin1");
  expect([remembered(tree), read.mock.calls.length]).toEqual([hash, 4]);
});

test("a work tree's hash follows git add and git rm, which touch no file of it", () => {
  for (const [name, value] of Object.entries(box.env)) vi.stubEnv(name, value);
  box.commit("tree", FILES);
  const expr = `(fetchGit ${box.write("tree", { "d/new": "1" })}).narHash`;
  const hashes = [["status"], ["add", "d/new"], ["rm", "--cached", "a"]].map((command) => {
    box.git("tree", ...command);
    settle();
    const hash = nix({ useCache: true }).json(expr);
    expect(hash).toBe(nix().json(expr));
    return hash;
  });
  expect([new Set(hashes).size, fs.readdirSync(box.path("cache/nixplore/sources/hashes")).length]).toEqual([3, 1]);
});
