import { hash } from "node:crypto";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "../../../evaluator/syntax/parse.ts";
import { ParseAhead } from "../../../src/host/cache/parse-ahead.ts";
import { scratch } from "../../support/cli.ts";

test("the files of a long list are parsed ahead, except those that are broken or missing", async () => {
  const sources = Array.from({ length: 250 }, (_, i) => `{ n = ${i}; }`);
  const files = Object.fromEntries(sources.map((text, i) => [i % 2 ? `m${i}.nix` : `m${i}/default.nix`, text]));
  const folder = scratch({ ...files, "broken.nix": "{" });
  const names = [...Object.keys(files).map((name) => name.replace("/default.nix", "")), "broken.nix", "missing.nix"];
  const ahead = new ParseAhead();
  ahead.notice(Buffer.from(`[\n${names.map((name) => `  ./${name}\n`).join("")}]`), () => join(folder, "list.nix"));

  const trees = new Map();
  const gather = () => {
    for (const { digest, tree } of ahead.take()) trees.set(digest, tree);
    return trees.size;
  };
  await expect.poll(gather, { timeout: 30_000 }).toBe(sources.length);
  for (const text of sources) {
    const expected = parse(Buffer.from(text), { base: 0, allowPipes: false, showPosition: () => "" });
    expect(trees.get(hash("sha256", text, "binary"))).toEqual(expected);
  }
});
