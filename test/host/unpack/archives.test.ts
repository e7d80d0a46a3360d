import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, linkSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { PackFile } from "../../../src/host/files/pack-file.ts";
import { hashPack, hashTree } from "../../../src/host/sources/hash-tree.ts";
import { unpackArchive } from "../../../src/host/unpack/archive.ts";
import { limitsOf } from "../../../src/host/unpack/limits.ts";
import { spread } from "../../../src/host/unpack/spread.ts";
import { TreeWriter } from "../../../src/host/unpack/tree-writer.ts";
import { nixBin } from "../../support/outside.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { makeTar } from "../../support/tar.ts";

const lacks = (program: string) => spawnSync(program, ["--help"]).error !== undefined;

let box: Sandbox;
let count = 0;

beforeAll(async () => {
  box = await Sandbox.create();
  const long = "long-name-".repeat(13);
  box.write("source/top", {
    "run.sh": { executable: "#!/bin/sh\n" },
    [`${long}/${long}`]: "deep",
    "é ü.txt": "accents",
    empty: "",
    big: Buffer.from(Array.from({ length: 700_000 }, (_, index) => (index * index) % 251)),
    absolute: { link: "/nowhere" },
    up: { link: `../../${long}` },
  });
  box.write("source/top/empty-folder", {});
  linkSync(box.path("source/top/run.sh"), box.path("source/top/same.sh"));
});
afterAll(() => box.remove());

async function unpack(archive: Buffer) {
  const [file, root] = [box.path(`archive-${++count}`), box.path(`out-${count}`)];
  writeFileSync(file, archive);
  const tree = new TreeWriter(`${root}.pack`, limitsOf({}), () => {});
  const lastModified = await unpackArchive(file, tree, () => {});
  tree.finish(false);
  const pack = new PackFile(tree.file);
  expect(spread(pack, root, () => {})).toBe(true);
  expect(hashPack(pack, () => {})).toEqual(hashTree(root));
  return { root, lastModified };
}

const run = (program: string, args: string[], input?: Buffer) =>
  execFileSync(program, args, { cwd: box.path("source"), input, maxBuffer: 2 ** 26 });
const tar = (format = "pax") => run("tar", ["-c", `--format=${format}`, "-f", "-", "top"]);

function zip() {
  run("zip", ["-qry", box.path("top.zip"), "top"]);
  return readFileSync(box.path("top.zip"));
}

/** Two streams end to end, as parallel compressors write them. */
const inTwo = (program: string) => () =>
  Buffer.concat([tar().subarray(0, 5000), tar().subarray(5000)].map((part) => run(program, ["-c"], part)));

const FORMATS: [name: string, program: string, make: () => Buffer][] = [
  ["pax tar", "tar", tar],
  ["GNU tar", "tar", () => tar("gnu")],
  ["gzip", "gzip", inTwo("gzip")],
  ["xz", "xz", () => run("xz", ["-c"], tar())],
  ["bzip2", "bzip2", inTwo("bzip2")],
  ["zstd", "zstd", inTwo("zstd")],
  ["zip", "zip", zip],
];

for (const [name, program, make] of FORMATS) {
  test.skipIf(lacks(program))(
    `${name} keeps the tree, and fails when cut short (skipped without ${program})`,
    async () => {
      const archive = make();
      expect(hashTree((await unpack(archive)).root).narHash).toBe(hashTree(box.path("source")).narHash);
      await expect(unpack(archive.subarray(0, Math.floor(archive.length * 0.6)))).rejects.toThrow(
        /cut short|unexpected end|unexpected EOF|truncated/i,
      );
    },
  );
}

test("the newest member gives the date, a later member wins, and a name need not be UTF-8", async () => {
  const name = Buffer.from("caf\xe9", "latin1");
  const members = [
    { name: "a", type: "2", link: box.path("victim"), time: 9 },
    { name: "a", content: "file", time: 5 },
    { name, time: 1 },
  ];
  const { root, lastModified } = await unpack(makeTar(members));
  expect(lastModified).toBe(9);
  expect(readFileSync(`${root}/a`, "utf8")).toBe("file");
  expect(readdirSync(root, "buffer")).toContainEqual(name);
  expect(existsSync(box.path("victim"))).toBe(false);
});

test("nothing is written outside the folder", async () => {
  const outside = box.write("outside", { secret: "secret" });
  const refused = (members, message) => expect(unpack(makeTar(members))).rejects.toThrow(message);
  await refused([{ name: "../outside/x" }], "points outside the archive");
  await refused([{ name: "a", type: "2", link: outside }, { name: "a/x" }], "lies below a symlink");
  await refused([{ name: "a", type: "2", link: outside }, { name: "a/b/x" }], "lies below a symlink");
  await refused([{ name: "a", type: "1", link: `${outside}/secret` }], "hard link to no file");
  await refused(
    [
      { name: "a", type: "2", link: outside },
      { name: "b", type: "1", link: "a/secret" },
    ],
    "hard link to no file",
  );
  await refused([{ name: "pipe", type: "6" }], "unsupported file type");
  const { root } = await unpack(makeTar([{ name: `${outside}/x` }, { name: "link", type: "2", link: outside }]));
  expect(existsSync(`${root}${outside}/x`)).toBe(true);
  expect(readlinkSync(`${root}/link`)).toBe(outside);
  expect(readdirSync(outside)).toEqual(["secret"]);
});

test.each(["", "<html>Sign in</html>".repeat(99)])("what is no archive is named as such", async (text) => {
  await expect(unpack(Buffer.from(text))).rejects.toThrow("not a tar or zip archive");
});

test.skipIf(!nixBin || lacks("zip"))(
  "hashes and dates are the reference Nix's (skipped without it or zip)",
  async () => {
    const archives = {
      "whole.tar.gz": gzipSync(tar()),
      "whole.zip": zip(),
      "one-file.tar": makeTar([{ name: "only", content: "x" }]),
      "several.tar": makeTar([
        { name: "./", type: "5" },
        { name: "./a/b", mode: 0o611 },
        { name: "./c", mode: 0o700 },
      ]),
    };
    const folder = box.write("archives", archives);
    const trees = Object.keys(archives).map((name) => `(fetchTree "tarball+file://${folder}/${name}")`);
    const args = ["--impure", "--expr", `map (t: [ t.outPath t.narHash t.lastModified ]) [ ${trees.join(" ")} ]`];
    expect(await box.evaluate(args)).toEqual(await box.nixValue(args));
  },
);
