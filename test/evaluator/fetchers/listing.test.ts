import fc from "fast-check";
import { expect, test } from "vitest";
import { Listing } from "../../../evaluator/fetchers/git/listing.ts";

test("bisecting git's listing finds what filtering it does", () => {
  const path = fc.string({ unit: fc.constantFrom("a", "b", "/", "-", "\t", "\xe9"), maxLength: 4 });
  const paths = fc.uniqueArray(path.filter(Boolean), { maxLength: 40 }).map((all) => all.sort());
  const agrees = fc.property(paths, path, (sorted, prefix) => {
    const listing = new Listing(sorted.map((each) => `100644 abc 0\t${each}\0`).join(""));
    expect([...listing.startingWith(prefix)].map((entry) => entry.path)).toEqual(
      sorted.filter((each) => each.startsWith(prefix)),
    );
  });
  fc.assert(agrees, { seed: 1, numRuns: 500 });
});
