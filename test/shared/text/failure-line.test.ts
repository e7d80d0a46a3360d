import { expect, it } from "vitest";
import { failureLine, fitFailure } from "../../../src/shared/text/failure-line.ts";

const LINE = failureLine(
  "attribute 'a-name-that-is-rather-long' missing at last",
  "hosts/laptop/net.nix:12",
  "Did you mean one of abc, abd or abe?",
);

it.each([
  [200, LINE],
  [90, "attribute 'a-name-that-i… at hosts/laptop/net.nix:12. Did you mean one of abc, abd or abe?"],
  [72, "attribute 'a-name… at …/net.nix:12. Did you mean one of abc, abd or abe?"],
  [50, "attribute 'a-n… at …/net.nix:12. Did you mean abc?"],
])("keeps the file and the suggestion in %i columns", (width, expected) => {
  expect(fitFailure(LINE, width)).toBe(expected);
});

it("cuts a message that has neither at its end", () => {
  expect(fitFailure("a message of some length", 10)).toBe("a message…");
});
