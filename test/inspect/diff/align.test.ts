import fc from "fast-check";
import { expect, test } from "vitest";
import { align } from "../../../src/inspect/diff/align.ts";

function patched(left, right) {
  const result = [];
  let at = 0;
  for (const gap of align(left, right)) {
    result.push(...left.slice(at, gap.left), ...right.slice(gap.right, gap.rightEnd));
    at = gap.leftEnd;
  }
  return [...result, ...left.slice(at)];
}

function longestCommon(left, right) {
  let row = Array(right.length + 1).fill(0);
  for (const item of left) {
    const next = [0];
    right.forEach((other, at) => void next.push(item === other ? row[at] + 1 : Math.max(row[at + 1], next[at])));
    row = next;
  }
  return row[right.length];
}

const removed = (left, right) => align(left, right).reduce((sum, gap) => sum + gap.leftEnd - gap.left, 0);

test("the gaps turn the left into the right with the fewest edits", () => {
  const items = fc.array(fc.nat(4), { maxLength: 30, size: "max" });
  const property = fc.property(items, items, (left, right) => {
    expect(patched(left, right)).toEqual(right);
    expect(removed(left, right)).toBe(left.length - longestCommon(left, right));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("thousands of scattered edits are still aligned", () => {
  const left = Array.from({ length: 30_000 }, (_, at) => (at % 2 ? "}" : `line ${at}`));
  const right = left.filter((_, at) => at % 10 !== 0);
  expect(patched(left, right)).toEqual(right);
  expect(removed(left, right)).toBe(3000);
});
