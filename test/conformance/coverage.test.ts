import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SIGNATURES } from "../compare/generate/signatures.ts";
import { nix } from "../support/evaluate.ts";

/** These reach the network, and have their tests beside the fetchers and flakes. */
const FETCHING = /^fetch|[fF]lake/;

const functions = (): string[] =>
  nix()
    .json("with builtins; filter (name: isFunction builtins.${name}) (attrNames builtins)")
    .filter((name: string) => !FETCHING.test(name));

test("the generator of programs knows every builtin", () => {
  expect([...new Set(SIGNATURES.map(([, name]) => name))].sort()).toEqual(functions());
});

test("every builtin is used by a test in this folder", () => {
  const folder = new URL(".", import.meta.url);
  const others = readdirSync(folder).filter((name) => name !== "coverage.test.ts");
  const words = new Set(others.flatMap((name) => readFileSync(new URL(name, folder), "utf8").match(/\w+'?/g) ?? []));
  expect(functions().filter((name) => !words.has(name))).toEqual([]);
});
