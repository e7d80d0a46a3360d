import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { PackFile } from "../../../src/host/files/pack-file.ts";
import { hashPack } from "../../../src/host/sources/hash-tree.ts";
import { unpackArchive } from "../../../src/host/unpack/archive.ts";
import { TarReader } from "../../../src/host/unpack/tar.ts";
import { TreeWriter } from "../../../src/host/unpack/tree-writer.ts";
import { damaged } from "../../support/damage.ts";
import { makeTar, sealHeader } from "../../support/tar.ts";

const folder = mkdtempSync(join(tmpdir(), "nixplore-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

const LIMITS = { bytes: 1e5, members: 20 };
const WHOLE = makeTar([
  { name: "top/", type: "5" },
  { name: "pax", type: "x", content: "16 path=top/pax\n11 mtime=5\n" },
  { name: "top/short", content: "text" },
  { name: "gnu", type: "L", content: `top/${"long".repeat(40)}\0` },
  { name: "top/cut", content: "x".repeat(600), mode: 0o755 },
  { name: "top/link", type: "2", link: "pax" },
  { name: "top/hard", type: "1", link: "top/pax" },
]);
const HEADERS = [0, 1, 3, 5, 7, 10, 11].map((block) => block * 512);

function newTree() {
  rmSync(join(folder, "pack"), { force: true });
  return new TreeWriter(join(folder, "pack"), LIMITS, () => {});
}

/** The tree's hash, or the message of a clear error. Any other error is thrown. */
function outcomeOf(archive: Buffer, chunkBytes: number) {
  const tree = newTree();
  try {
    const tar = new TarReader(tree);
    for (let at = 0; at < archive.length; at += chunkBytes) tar.push(archive.subarray(at, at + chunkBytes));
    tar.end();
    tree.finish(true);
    const pack = new PackFile(tree.file);
    const { narHash } = hashPack(pack, () => {});
    pack.close();
    return `${narHash} ${new Date(tar.lastModified * 1000).toISOString()}`;
  } catch (error) {
    if (error instanceof FetchError) return error.message;
    throw error;
  } finally {
    tree.close();
  }
}

test("a damaged tar gives a tree or a clear error, the same however it arrives", () => {
  const kinds = new Set<string>();
  const property = fc.property(
    damaged(WHOLE),
    fc.boolean(),
    fc.integer({ min: 1, max: 700 }),
    (bytes, reseal, chunk) => {
      // With right checksums, the damage reaches the code behind them.
      for (const at of reseal ? HEADERS : []) if (at + 512 <= bytes.length) sealHeader(bytes.subarray(at, at + 512));
      const outcome = outcomeOf(bytes, chunk);
      expect(outcome).toBe(outcomeOf(bytes, bytes.length + 1));
      kinds.add(outcome.replace(/^sha256.*|'.*'/s, ""));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 600 });
  expect(kinds.size).toBeGreaterThan(4);
});

test("a changed header, and a cut within a member, never pass", () => {
  expect(outcomeOf(WHOLE, 512)).toMatch(/^sha256/);
  const property = fc.property(fc.constantFrom(...HEADERS), fc.nat(147), (header, at) => {
    const bytes = Buffer.from(WHOLE);
    bytes[header + at] ^= 1;
    expect(outcomeOf(bytes, 512)).toMatch(/damaged|not a tar/);
    expect(outcomeOf(WHOLE.subarray(0, header + at + 1), 512)).toMatch(/cut short|not a tar/);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test.each([
  [
    "a size that is only stated",
    makeTar([{ name: "x", type: "x", content: "20 size=99999999999\n" }, { name: "a" }]),
    "too large",
  ],
  ["many members", makeTar(Array.from({ length: 21 }, (_, index) => ({ name: `${index}` }))), "too many members"],
  ["many folders in one name", makeTar([{ name: "a/".repeat(21) }]), "too many members"],
  ["one member again and again", makeTar(Array(21).fill({ name: "a", type: "5" })), "too many members"],
  [
    "hard links",
    makeTar([
      { name: "a", content: "x".repeat(6e4) },
      { name: "b", type: "1", link: "a" },
    ]),
    "too large",
  ],
  ["zeros after the end", Buffer.concat([WHOLE, Buffer.alloc(2e5)]), "too large"],
])("the limits hold against %s", async (_, archive, message) => {
  writeFileSync(join(folder, "archive"), gzipSync(archive));
  const tree = newTree();
  await expect(unpackArchive(join(folder, "archive"), tree, () => {})).rejects.toThrow(message);
  tree.close();
});
