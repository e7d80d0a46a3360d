import { expect, test } from "vitest";
import { changeTree } from "../../../src/inspect/changes/change-tree.ts";
import { parsePath } from "../../../src/shared/selectors/parse.ts";
import { budget, ENDLESS, openExpr } from "../../shared/selectors/open.ts";

const treeOf = (left, right, hooks = {}) =>
  changeTree(openExpr(`{ l = ${left}; r = ${right}; }`, hooks), {
    kind: "diff",
    left: parsePath("l"),
    right: parsePath("r"),
  });

const textOf = (line) => line.map(({ text }) => text).join("");
const shown = ({ rows }) => rows.map(({ sign, label, summary }) => `${sign.text} ${label.text} ${textOf(summary)}`);

test("the count is of the differences at any depth", () => {
  const tree = treeOf("{ a = { x = 1; y = 1; z = 0; }; b = 1; }", "{ a = { x = 2; y = 2; z = 0; }; c = 1; }");
  const top = tree.list([]);
  expect(shown(top)).toEqual(["~ a { 3 attributes }", "- b 1", "+ c 1"]);
  expect(top).toMatchObject({
    count: "4 differences",
    rows: [{ startsOpen: true }, { selector: parsePath("l.b") }, {}],
  });
  expect(textOf(tree.list(["changed a"]).row.summary)).toBe("{ 3 attributes }  1 equal");
  expect(treeOf("1", "2").list([])).toMatchObject({ count: "1 difference", rows: [{ id: "changed value" }] });
  expect(treeOf("[ 1 ]", "[ (2 - 1) ]").list([])).toMatchObject({ count: "0 differences", rows: [] });
});

test("counting ends, and says that it did", () => {
  const side = (n) => `builtins.genList (i: { inherit i; list = builtins.genList (j: ${n}) 3; }) 2000`;
  expect(treeOf(side(1), side(2)).list([]).count).toMatch(/^at least 1,00\d differences$/);
});

test("a trail may come before its parent is listed", () => {
  const tree = treeOf("{ a.b.c = 1; }", "{ a.b.c = 2; }");
  expect(shown(tree.list(["changed a", "changed b"]))).toEqual(["~ c 1 → 2"]);
  expect(tree.list([]).count).toBe("1 difference");
  expect(() => tree.list(["changed x"])).toThrow("gone");
});

test("a slow child holds up no other, and a cancel loses nothing", () => {
  const polls = budget();
  const side = (n) => `{ a = ${ENDLESS}; b = { slow = ${ENDLESS}; x = ${n}; }; c = 0; text = "1\\n${n}\\n"; }`;
  const tree = treeOf(side(1), side(2), polls);
  for (let slice = 0; slice < 6; slice++) {
    polls.left = 5;
    expect(() => tree.list([])).toThrow("cancelled");
  }
  const { rows, row, count } = tree.soFar([]);
  expect([rows.map(({ label }) => label.text), textOf(row.summary), count]).toEqual([
    ["b", "text"],
    "comparing…  1 equal",
    "1 difference so far",
  ]);
  expect(rows[0]).toMatchObject({ expandable: true, selector: parsePath("r.b") });
  expect(textOf(tree.card([rows[1].id]).blocks[1].spans)).toBe("  1\n- 1\n+ 2");
});
