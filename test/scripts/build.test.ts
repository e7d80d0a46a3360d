import { isAscii } from "node:buffer";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { bundlePath } from "../../src/runtime/bundles.ts";

test("every bundle is ASCII, which V8 loads in half the memory", () => {
  const bundles = readdirSync(bundlePath(".")).filter((name) => name.endsWith(".cjs"));
  expect(bundles).toContain("eval.cjs");
  expect(bundles.filter((name) => !isAscii(readFileSync(bundlePath(name))))).toEqual([]);
});
