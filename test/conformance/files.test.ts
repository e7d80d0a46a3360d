// Files as people save them, and the builtins that read them.
import { chmodSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/cli.ts";
import { nix } from "../support/evaluate.ts";

const inFolder = (files: Record<string, string | Buffer>) => {
  const cwd = scratch(files);
  return { cwd, ...nix({ cwd }) };
};

describe("a source file", () => {
  const text = '{ a = "é🦊"; }\n';
  const wide = (marked: string) => Buffer.from(marked, "utf16le");

  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${text}`), "byte-order mark"],
    ["UTF-16", wide(`\ufeff${text}`), "UTF-16"],
    ["big-endian UTF-16", wide(`\ufeff${text}`).swap16(), "UTF-16"],
    ["UTF-16 without a mark", wide(text), "UTF-16"],
  ])("with %s gives the clean value and a warning", (_, bytes, cause) => {
    const { json, log } = inFolder({ "f.nix": bytes });
    expect(json("import ./f.nix")).toEqual({ a: "é🦊" });
    expect(log).toEqual([expect.stringMatching(`^warning: .*f.nix.*${cause}; Nix itself would refuse it`)]);
  });

  test("with CRLF keeps it in indented strings only, and counts each line once", () => {
    const { json, log } = inFolder({ "f.nix": "# c\r\n[ \"a\r\nb\" ''\r\n c\r\n''\r\n__curPos.line ]\r\n" });
    expect(json("import ./f.nix")).toEqual(["a\nb", "\r\n c\r\n", 6]);
    expect(log).toEqual([]);
  });

  test("keeps bytes that are not UTF-8", () => {
    const { json } = inFolder({ "f.nix": Buffer.from('# \xff\n"caf\xe9"', "latin1") });
    expect(json('builtins.hashString "md5" (import ./f.nix)')).toBe("961f50f6282239d09e48f812c1ca7276");
  });

  test.each([
    ["empty", "", "f.nix' is empty"],
    ["only a comment", "# nothing\n", "unexpected end of file"],
    ["binary", Buffer.from("\x7fELF\x02\x01\x01\0\0\0", "latin1"), "f.nix' is a binary file"],
    ["text with one NUL", '"some\0thing"', "contains null bytes"],
  ])("that is %s is refused", (_, contents, message) => {
    expect(() => inFolder({ "f.nix": contents }).print("import ./f.nix")).toThrow(message);
  });

  test("is found through spaces and accents", () => {
    const { json, cwd } = inFolder({
      "my café/default.nix": "[ (toString ./.) (import ./b.nix) ]",
      "my café/b.nix": "1",
    });
    expect(json('import (./. + "/my café")')).toEqual([join(cwd, "my café"), 1]);
  });

  test("is found under a name that is not UTF-8", () => {
    const { json, cwd } = inFolder({});
    writeFileSync(Buffer.concat([Buffer.from(cwd), Buffer.from("/caf\xe9.nix", "latin1")]), "1");
    expect(json('with builtins; map (name: import (./. + "/${name}")) (attrNames (readDir ./.))')).toEqual([1]);
  });

  test("behind a symlink takes its paths from where it really is, unless the link is to its folder", () => {
    const { json, cwd } = inFolder({ "real/f.nix": "baseNameOf ./." });
    symlinkSync("real/f.nix", join(cwd, "file"));
    symlinkSync("real", join(cwd, "folder"));
    symlinkSync("loop", join(cwd, "loop"));
    expect(json("[ (import ./file) (import ./folder/f.nix) ]")).toEqual(["real", "folder"]);
    expect(() => json("import ./loop")).toThrow("too many symbolic links");
  });
});

describe("a folder", () => {
  function tree() {
    const made = inFolder({
      "tree/a": "a\r\n",
      "tree/run": "x",
      "tree/sub/b.nix": "builtins.readFile ../a",
      nul: "\0",
    });
    chmodSync(join(made.cwd, "tree/run"), 0o755);
    symlinkSync("nowhere", join(made.cwd, "tree/link"));
    return (expression: string) => made.json(`with builtins; ${expression}`);
  }

  test.each([
    ["readFile ./tree/a", "a\r\n"],
    ["readDir ./tree", { a: "regular", link: "symlink", run: "regular", sub: "directory" }],
    ["readFileType ./tree/link", "symlink"],
    ['map pathExists [ ./tree/link ./tree/a/b "${toString ./tree/a}/" ]', [true, false, false]],
    ['hashFile "md5" ./nul', "93b885adfe0da089cdf634904fd59f71"],
    ['baseNameOf (findFile [ { path = ./none; } { prefix = "p"; path = ./tree; } ] "p/sub")', "sub"],
    ['"${./tree}"', "/nix/store/5xspnjc1ic3zhkr0gynfj6nikspv57dx-tree"],
    ['filterSource (_: type: type == "regular") ./tree', "/nix/store/qh4liqs480vyv4d5vahf588dgh73zsv3-tree"],
    ['path { path = ./tree/a; name = "flat"; recursive = false; }', "/nix/store/7rkwapz4nng3ijbnx28xlmc0bfw4gs6x-flat"],
    ['import "${path { path = ./tree; }}/sub/b.nix"', "a\r\n"],
    ['attrNames (readDir (filterSource (_: type: type == "regular") ./tree))', ["a", "run"]],
  ])("%s", (expression, value) => {
    expect(tree()(expression)).toEqual(value);
  });

  test.each([
    ["readFile ./nul", "cannot be represented as a Nix string"],
    ["readFile ./none", "/none' does not exist"],
    ["readDir ./tree/a", "/a' is not a directory"],
    ['path { path = ./tree; sha256 = hashString "sha256" ""; }', "store path mismatch"],
  ])("%s fails", (expression, message) => {
    expect(() => tree()(expression)).toThrow(message);
  });
});
