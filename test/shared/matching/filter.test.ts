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

describe("fzf's operators", () => {
  const names = [
    "tar",
    "star",
    "tarlib",
    "toaster",
    "foldl'",
    '"!tar"',
    '"$mod"',
    '"a.tar"',
    '"^up$"',
    '"x !y"',
    "[3] tarn",
  ];
  const found = (query) => new NameFilter(names).rank(query).map((index) => names[index]);

  test.each([
    ["tar !lib !s", ["tar", '"!tar"', '"a.tar"', "[3] tarn"]],
    ["'oast", ["toaster"]],
    ["'tstr", []],
    ["^tar", ["tar", "tarlib", "[3] tarn"]],
    ["tar$", ["tar", '"!tar"', '"a.tar"', "star"]],
    ["^tar$", ["tar"]],
    ["^a.tar$", ['"a.tar"']],
    ["'tar !r$", ["tarlib", "[3] tarn"]],
    ["'tar !^tar", ["star", '"!tar"', '"a.tar"']],
    ["^Tar", []],
    ["tarlbi !x", ["tarlib"]],
    ["tarlbi !lib", []],
    ["tarlib !", ["tarlib"]],
  ])("%s", (query, expected) => expect(found(query).sort()).toEqual(expected.sort()));

  test.each([
    ['"!tar"', '"!tar"'],
    ["!tar", '"!tar"'],
    ["\\!tar", '"!tar"'],
    ["$mod", '"$mod"'],
    ["^up$", '"^up$"'],
    ['"^up$', '"^up$"'],
    ['"x !y"', '"x !y"'],
    ["foldl'", "foldl'"],
  ])("%s still finds %s first", (query, name) => expect(found(query)[0]).toBe(name));

  test("mark the letters where they are anchored, and none for a word that is left out", () => {
    expect(matchedLetters("ar$ !x", "artar")).toEqual([3, 4]);
  });
});

describe("in slices", () => {
  test("finds names and typos far into a large set, also at the second asking", () => {
    const filter = new NameFilter({ length: 60_000, at: (index) => (index === 59_999 ? "Zebra" : `n${index}`) });
    expect(["zeb", "zebar !x", "^n59998$"].map((query) => filter.rank(query))).toEqual([[59_999], [59_999], [59_998]]);
  });

  test.each(["n7", "name12 !3", "nmae1234"])(
    "%s reads few names a call, and ends with the hits of one call",
    (query) => {
      const names = Array.from({ length: 3000 }, (_, index) => `name${index}`);
      let read = 0;
      const filter = new NameFilter({ length: names.length, at: (index) => ++read && names[index] });
      expect([filter.advance("other", 0).isDone, read < 200]).toEqual([false, true]);
      let filtered = filter.advance(query, 0);
      while (!filtered.isDone) filtered = filter.advance(query, 0);
      expect(filtered.hits).toEqual(new NameFilter(names).rank(query));
      expect([filtered.hits.length > 0, read]).toEqual([true, names.length]);
    },
  );
});
