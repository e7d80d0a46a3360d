import { hash } from "node:crypto";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { parse } from "../../../evaluator/syntax/parse.ts";
import { ParseAhead } from "../../../src/host/cache/parse-ahead.ts";
import { scratch } from "../../support/cli.ts";

const treeOf = (text) => parse(Buffer.from(text), { base: 0, allowPipes: false, showPosition: () => "" });
const sources = Array.from({ length: 250 }, (_, i) => `{ n = ${i}; }`);
const files = Object.fromEntries(sources.map((text, i) => [i % 2 ? `m${i}.nix` : `m${i}/default.nix`, text]));
const names = Object.keys(files).map((name) => name.replace("/default.nix", ""));
const listOf = (paths) => Buffer.from(`[\n${paths.map((name) => `  ./${name}\n`).join("")}]`);

test("the files of a long list are parsed ahead, past those that are broken or missing", async () => {
  const folder = scratch({ ...files, "broken.nix": "{" });
  const ahead = new ParseAhead();
  ahead.notice(listOf([...names, "broken.nix", "missing.nix"]), () => join(folder, "list.nix"));

  const take = (text) => ahead.take(hash("sha256", text, "binary"));
  // The thread starts at the end of the list.
  await expect.poll(() => take(sources[0]), { timeout: 30_000 }).toEqual(treeOf(sources[0]));
  for (const text of sources.slice(1)) expect(take(text)).toEqual(treeOf(text));
  expect(take("{")).toBeUndefined();
});

test("a short list, or a long file of another kind, is left alone", () => {
  const file = vi.fn(() => null);
  new ParseAhead().notice(listOf(names.slice(0, 199)), file);
  new ParseAhead().notice(Buffer.from(sources.join("\n")), file);
  expect(file).not.toHaveBeenCalled();
  new ParseAhead().notice(listOf(names), file);
  expect(file).toHaveBeenCalledOnce();
});
