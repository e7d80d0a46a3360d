import { expect, test } from "vitest";
import { Explorer, explore } from "../../support/explorer.tsx";

const tall = { rows: 40 };

test("E unfolds below the cursor, but not into a derivation or around a cycle; C folds everything", () => {
  const explorer = explore(
    `rec {
      a = { b.c = [ { leaf = 1; } ]; loop = a; pkg = derivation { name = "p"; system = "s"; builder = "b"; }; };
      z.other = 2;
    }`,
    tall,
  ).type("E");
  expect(explorer.screen).toMatch(/▾ \[0\].*\n.* leaf +1.*\n.*▸ loop.*\n.*▸ pkg.*\n.*▸ z/);
  expect(explorer.type("jjjC").selector).toBe("a");
  expect(explorer.screen).toMatch(/▸ a.*\n.*▸ z/);
});

test("E stops in an endless value, and says where", () => {
  const explorer = explore("let f = n: { next = f (n + 1); }; in { top = f 0; }", tall).type("E");
  expect(explorer.state.open.size).toBe(8);
  expect(explorer.screen).toContain("unfolded up to 1,000 rows, 8 levels");
});

test("E leaves large sets folded, and brings out at most 1,000 rows", () => {
  const list = (n, item) => `builtins.genList (_: ${item}) ${n}`;
  expect(explore(`{ a = { big = ${list(201, 1)}; small = [ 1 ]; }; }`).type("E").screen).toMatch(/▸ big.*\n.*▾ small/);
  expect(explore(`{ a = ${list(20, list(200, 1))}; }`).type("E").state.open.size).toBe(1 + 4);
});

test("a row that never ends holds up neither the others nor the keys, and Esc ends the unfolding", () => {
  const explorer = new Explorer("{ a = { endless = { x = 1; }; fine.deep = 7; }; b = 1; }", tall);
  explorer.stalls = ({ question }) => question.selector?.steps[1]?.name === "endless";
  explorer.settle().type("Ejjj").wait(700).settle();
  expect(explorer.selector).toBe("a.fine.deep");
  expect(explorer.type("\x1b").state.unfolding).toBeUndefined();
});
