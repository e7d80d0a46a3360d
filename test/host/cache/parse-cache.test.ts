import { execFile } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, statSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { ParseCache } from "../../../src/host/cache/parse-cache.ts";
import { isolatedEnv, NIXPLORE, nixplore, scratch } from "../../support/cli.ts";

/** "a" has narrow words and "b" wide ones. */
const treeFor = (text) =>
  (text.charCodeAt(0) % 2 ? Int16Array : Int32Array).from(
    { length: 51 },
    (_, i) => text.charCodeAt(i % text.length) + i,
  );

/** Opens the cache as a new process would, asks for each text, and returns those that had to be parsed. */
function parsedOf(folder, texts, options = {}) {
  const cache = new ParseCache({ folder, version: "0000aaaa", ...options });
  const parsed = [];
  for (const text of texts) {
    const tree = cache.treeOf(Buffer.from(text), () => {
      parsed.push(text);
      return treeFor(text);
    });
    expect(tree).toEqual(treeFor(text));
  }
  cache.flush();
  return parsed;
}

const packsIn = (folder) => readdirSync(folder).map((name) => join(folder, name));

describe("the parse cache", () => {
  it("parses each source once, in one run and across runs", () => {
    const folder = scratch();
    expect(parsedOf(folder, ["a", "b", "a"])).toEqual(["a", "b"]);
    expect(parsedOf(folder, ["b", "c", "a"])).toEqual(["c"]);
  });

  it("gives the right tree whichever byte of a pack is damaged", () => {
    const folder = scratch();
    parsedOf(folder, ["a", "b"]);
    const [pack] = packsIn(folder);
    const whole = readFileSync(pack);
    for (let at = 0; at < whole.length; at++) {
      const damaged = Buffer.from(whole);
      damaged[at] ^= 0x81;
      const copy = scratch({ "0000aaaa-x.pack": damaged });
      expect(parsedOf(copy, ["a", "b"]).length, `byte ${at}`).toBeGreaterThan(0);
    }
  });

  it.each([0, 3, 20, 100, 300])("parses again what a pack cut to %i bytes lacks", (length) => {
    const folder = scratch();
    parsedOf(folder, ["a", "b"]);
    truncateSync(packsIn(folder)[0], length);
    expect(parsedOf(folder, ["a", "b"]).length).toBeGreaterThan(0);
    expect(parsedOf(folder, ["a", "b"])).toEqual([]);
  });

  it("ignores another version's trees, even in a pack with its own name", () => {
    const folder = scratch();
    parsedOf(folder, ["a"], { version: "0000bbbb" });
    writeFileSync(join(folder, "0000aaaa-x.pack"), readFileSync(packsIn(folder)[0]));
    expect(parsedOf(folder, ["a"])).toEqual(["a"]);
  });

  it("merges small packs and loses nothing", () => {
    const folder = scratch();
    const texts = Array.from({ length: 40 }, (_, i) => `text ${i}`);
    for (const text of texts) parsedOf(folder, [text]);
    expect(packsIn(folder).length).toBeLessThanOrEqual(12);
    expect(parsedOf(folder, texts)).toEqual([]);
  });

  it("stays within its size", () => {
    const folder = scratch();
    for (let i = 0; i < 20; i++) parsedOf(folder, [`text ${i}`], { maxBytes: 1000 });
    const total = packsIn(folder).reduce((sum, path) => sum + statSync(path).size, 0);
    expect(total).toBeGreaterThan(0);
    expect(total).toBeLessThanOrEqual(1000);
  });
});

describe("the cache of nixplore eval", () => {
  const evalIn = (cwd, cache, ...flags) =>
    nixplore(["eval", "-f", ".", ...flags], { cwd, env: { XDG_CACHE_HOME: cache } });

  it("sees an edit that keeps the file's size and times, as in the store", () => {
    const [folder, cache] = [scratch(), scratch()];
    for (const text of ["1 + 2", "1 - 2", "1 + 2"]) {
      writeFileSync(join(folder, "default.nix"), text);
      utimesSync(join(folder, "default.nix"), 1, 1);
      expect(evalIn(folder, cache).stdout).toBe(text === "1 + 2" ? "3\n" : "-1\n");
    }
    expect(packsIn(join(cache, "nixplore/parsed"))).toHaveLength(2);
  });

  it("gives the same for files and numbers on both sides of 16 bits, parsed or cached", () => {
    const text = "{ n = [ 32767 32768 65536 (-32768) ]; s.${toString 1} = __curPos.column; }";
    const padded = [32_767, 32_768, 70_000].map((length) => text.padStart(length));
    const folder = scratch({
      ...Object.fromEntries(padded.map((each, at) => [`${at}.nix`, each])),
      // Under the limit in bytes, and over it in words.
      "dense.nix": `x: [${" x".repeat(10_000)} { a = 7; }.\${"a" + ""} ]`,
      "default.nix": "[ (map import [ ./0.nix ./1.nix ./2.nix ]) (builtins.elemAt (import ./dense.nix 0) 10000) ]",
    });
    const sets = padded.map(({ length }) => ({ n: [32767, 32768, 65536, -32768], s: { 1: length - 17 } }));
    const cache = scratch();
    for (const run of ["parsed", "cached"]) {
      expect(JSON.parse(evalIn(folder, cache, "--no-eval-cache", "--json").stdout), run).toEqual([sets, 7]);
    }
  });

  it("writes nothing with --no-cache", () => {
    const cache = scratch();
    expect(evalIn(scratch({ "default.nix": "1" }), cache, "--no-cache").stdout).toBe("1\n");
    expect(readdirSync(cache)).toEqual([]);
  });

  it("works quietly where the cache cannot be written", () => {
    const folder = scratch({ "default.nix": "1" });
    const readOnly = scratch();
    chmodSync(readOnly, 0o500);
    // Root may write anywhere, but not below a file.
    for (const cache of [readOnly, join(folder, "default.nix")]) {
      expect(evalIn(folder, cache)).toEqual({ status: 0, stdout: "1\n", stderr: "" });
    }
  });

  it("serves several processes at once", async () => {
    const files = Object.fromEntries(Array.from({ length: 50 }, (_, i) => [`${i}.nix`, `${i}`]));
    const cwd = scratch({
      ...files,
      "default.nix": Object.keys(files)
        .map((name) => `import ./${name}`)
        .join(" + "),
    });
    const env = isolatedEnv();
    const run = () => promisify(execFile)(process.execPath, [NIXPLORE, "eval", "-f", "."], { cwd, env });
    const answers = [...(await Promise.all([run(), run(), run()])), await run()];
    expect(answers).toEqual(Array(4).fill({ stdout: "1225\n", stderr: "" }));
  });
});
