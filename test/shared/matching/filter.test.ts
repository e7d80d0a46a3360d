import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { matchedLetters, NameFilter } from "../../../src/shared/matching/filter.ts";

const ranked = (names, query) => new NameFilter(names).rank(query).map((index) => names[index]);

function marked(query, name) {
  const letters = matchedLetters(query, name);
  return name.replace(/./g, (letter, at) => (letters.includes(at) ? letter : "·"));
}

describe("ranking one level", () => {
  test("puts an exact name before prefixes, word starts, abbreviations, scattered letters and typos", () => {
    const expected = ["grep", "grep-cidr", "grepcidr", "ast-grep", "go-repo", "pgrouper-map", "gerp"];
    expect(ranked(["unrelated", ...expected].sort(), "grep")).toEqual(expected);
  });

  test.each([
    ["maptol", "maptool"],
    ["rpgrp", "ripgrep"],
    ["ripgerp", "ripgrep"],
    ["firefxo", "firefox"],
    ["fierf", "firefox"],
    ["wsb", "writeShellBin"],
    ["shell write", "writeShellBin"],
    ["ripgrepall", "ripgrep-all"],
  ])("%s finds %s", (query, wanted) => {
    const names = [
      "firefox-esr",
      "firefox",
      "maptool",
      "mapserver",
      "ripgrep-all",
      "ripgrep",
      "writeShellBin",
      "awsbin",
    ];
    expect(ranked(names, query)[0]).toBe(wanted);
  });

  test("ignores case until the query has a capital", () => {
    expect(ranked(["Hello", "hello"], "hello")).toEqual(["hello", "Hello"]);
    expect(ranked(["Hello", "hello"], "Hello")).toEqual(["Hello"]);
  });

  test("keeps every name, in order, for a blank query", () => {
    expect(ranked(["b", "", "a"], " ")).toEqual(["b", "", "a"]);
  });

  test("finds nothing in unrelated names", () => {
    expect(ranked(["hello", "world"], "zebra")).toEqual([]);
  });
});

describe("highlighting", () => {
  test.each([
    ["ffgh", "fetchFromGitHub", "f····F···G··H··"],
    ["grep", "gnu-grep", "····grep"],
    ["rpgrp", "ripgrep", "r·pgr·p"],
    ["firefix", "firefox", "firef·x"],
    ["x", "İİx", "··x"],
  ])("%s in %s", (query, name, expected) => {
    expect(marked(query, name)).toBe(expected);
  });

  test("any letters picked from a name, in order, match it and are the ones highlighted", () => {
    const letter = fc.tuple(fc.constantFrom(..."abAB1-_.é"), fc.boolean());
    const property = fc.property(fc.array(letter, { minLength: 1, maxLength: 130, size: "max" }), (letters) => {
      const name = letters.map(([text]) => text).join("");
      const query = letters.map(([text, isPicked]) => (isPicked ? text.toLowerCase() : "")).join("");
      expect(ranked([name], query)).toEqual([name]);
      const shown = matchedLetters(query, name).map((at) => name[at]);
      expect(shown.join("").toLowerCase()).toBe(query);
    });
    fc.assert(property, { seed: 6 });
  });
});
