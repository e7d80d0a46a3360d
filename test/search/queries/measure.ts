// Measures the ranking on a set of queries.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../../src/runtime/bundles.ts";
import type { Search } from "../../../src/search/search.ts";

export interface Query {
  readonly target: "nixpkgs" | "nixos";
  readonly kind: string;
  readonly text: string;
  readonly wanted: readonly string[];
}

export function readQueries(set: "tuning" | "held-out"): Query[] {
  const lines = readFileSync(join(packageRoot(), `test/search/queries/${set}.tsv`), "utf8").split("\n");
  return lines
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => line.split("\t"))
    .map(([target, kind, text, wanted]) => ({
      target: target as Query["target"],
      kind,
      text,
      wanted: wanted.split(" "),
    }));
}

/** The place of the wanted hit, from 1; Infinity if it is not among the first hundred. */
export function placeOfWanted(search: Search, { text, wanted }: Query): number {
  return search.hits(text, 100).findIndex(({ label }) => wanted.includes(label.text)) + 1 || Infinity;
}
