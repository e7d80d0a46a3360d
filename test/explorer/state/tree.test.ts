import { describe, expect, test } from "vitest";
import { Explorer, explore } from "../../support/explorer.tsx";
import { ctrl, KEY } from "../../support/pty.ts";

const TREE = `{
  a = { x = 1; y = [ { k = "v"; } 2 ]; };
  b = throw "no b";
  "c d" = { };
  f = { n, m ? 1 }: { sum = n + m; };
  z = rec { self = { inherit self; }; };
}`;
const numbered = (count) =>
  `builtins.listToAttrs (builtins.genList (i: { name = "n\${toString (${count} + i)}"; value = i; }) ${count})`;

describe("moving", () => {
  test.each([
    ["", "a"],
    ["jj", '"c d"'],
    ["k", "a"],
    ["G", "z"],
    ["Gjg", "a"],
    ["l", "a.x"],
    ["ljll", "a.y.[0].k"],
    ["ljllh", "a.y.[0]"],
    ["ljllhhj", "a.y.[1]"],
    ["lhhj", "b"],
    ["h", "a"],
    [" j", "a.x"],
    ["  j", "b"],
    [" J", "b"],
    [" Jk", "a.y"],
    [" JK", "a"],
    ["ljJ", "b"],
    ["jl", "b"],
    ["jjl", '"c d"'],
    ["Gllll", "z.self.self.self.self"],
    [`${KEY.enter}G`, "a.y"],
    [`${KEY.enter}${KEY.backspace}`, "a"],
    [`${KEY.enter}hj`, "b"],
    ["G[", "a"],
    ["G[]", "z"],
  ])("%j leads to %s, typed slowly or ahead", (keys, selector) => {
    const slow = explore(TREE);
    for (const key of keys) slow.type(key);
    expect(slow.selector).toBe(selector);
    expect(new Explorer(TREE).type(keys).selector).toBe(selector);
  });

  test("pages move by the tree's height", () => {
    const explorer = explore(numbered(100), { rows: 23 });
    expect(explorer.type(ctrl("f")).selector).toBe("n120");
    expect(explorer.type(ctrl("d")).selector).toBe("n130");
    expect(explorer.type(ctrl("u") + ctrl("b") + ctrl("b")).selector).toBe("n100");
  });

  test("-A places the cursor, or on the nearest ancestor with a warning", () => {
    expect(explore(TREE, { attr: "a.y.0.k" }).selector).toBe("a.y.[0].k");
    const missed = explore(TREE, { attr: "a.q.r" });
    expect(missed.selector).toBe("a");
    expect(missed.screen).toContain("there is no a.q.r");
  });

  test("a click chooses a row, a second one unfolds it, and the wheel scrolls", () => {
    const click = (line) => `\x1b[<0;20;${line + 2}M`;
    expect(explore(TREE).type(click(4)).selector).toBe("z");
    expect(explore(TREE).type(`${click(0)}j`).selector).toBe("a.x");
    expect(explore(numbered(100)).type("\x1b[<65;5;5M").selector).toBe("n103");
  });
});

test("only the rows in sight are evaluated", () => {
  const explorer = explore("builtins.genList (i: builtins.trace i { inner = builtins.trace (-1) 0; }) 100000", {
    rows: 8,
  });
  explorer.type("G");
  const forced = explorer.traces.map((line) => Number(line.slice("trace: ".length))).filter((index) => index >= 0);
  expect(forced.sort((a, b) => a - b)).toEqual([0, 1, 2, 3, 4, 99995, 99996, 99997, 99998, 99999]);
});

test("what is remembered stays bounded", () => {
  const explorer = explore(numbered(10_000), { rows: 50 });
  for (let page = 0; page < 30; page++) explorer.type(ctrl("f"));
  expect(explorer.selector).toBe("n11410");
  expect(explorer.state.known.size).toBeLessThan(700);
});

describe("the filter", () => {
  const NAMES = "{ grep = 1; ripgrep = { a = 1; }; ripgrep-all = 3; sed = 4; }";

  test("lands on the chosen hit, and n and N visit the others", () => {
    const explorer = explore(NAMES).type("/grep");
    expect(explorer.screen).not.toContain("sed");
    expect(explorer.type(`${KEY.down}\r`).selector).toBe("ripgrep");
    expect(explorer.screen).toContain("sed");
    expect([..."lnnN"].map((key) => explorer.type(key).selector)).toEqual([
      "ripgrep.a",
      "ripgrep-all",
      "grep",
      "ripgrep-all",
    ]);
  });

  test("forgives a typo", () => {
    expect(explore(NAMES).type("/ripgerp\r").selector).toBe("ripgrep");
  });

  test("Esc, or no match, leaves the cursor where it was", () => {
    expect(explore(NAMES).type(`/sed${KEY.escape}`).selector).toBe("grep");
    const missed = explore(NAMES).type("/qqqq\r");
    expect(missed.selector).toBe("grep");
    expect(missed.screen).toContain("nothing matches qqqq");
  });
});

describe("the : prompt", () => {
  test.each([
    [":a.y.[0].k\r", "a.y.[0].k"],
    [":a.y.0.k\r", "a.y.[0].k"],
    ["\x1b[200~a.y.1\n\x1b[201~\r", "a.y.[1]"],
    [":f { n = 2; }\r", "(f { n = 2; }).sum"],
    [":f { n = 2; }\rh", "f { n = 2; }"],
    [`j:1 + 1\r${KEY.backspace}`, "b"],
    [":w = a.y\r:w\r", "w.[0]"],
    [':"c\t\r', '"c d"'],
    [":a.\t\t\t\r", "a.y"],
    [`:a.x\rg:${KEY.up}\r`, "a.x"],
    [`${KEY.enter}:b\r`, "b"],
  ])("%j leads to %s", (keys, selector) => {
    expect(new Explorer(TREE).type(keys).selector).toBe(selector);
  });

  test("a mistake is shown in place and keeps the text", () => {
    const explorer = explore(TREE).type(":a.x + nope\r");
    expect(explorer.screen).toMatch(/undefined variable 'nope'.*\n a\.x \+ nope\n {7}\^{4}\n :a\.x \+ nope/);
    expect(explorer.type(`${ctrl("w")}2\ryy`).copied).toEqual(["3"]);
  });
});

describe("applying", () => {
  test("offers the argument names, and steps into the result", () => {
    const explorer = explore(TREE).type("jjja");
    expect(explorer.screen).toMatch(/takes .*\bm\?/);
    explorer.type("{ n\t2; }\r");
    expect(explorer.selector).toBe("(f { n = 2; }).sum");
    expect(explorer.type("yyypyk").copied).toEqual(["3", "(f { n = 2; }).sum", "sum"]);
  });

  test("is refused for what is no function", () => {
    expect(explore(TREE).type("a").screen).toContain("this is not a function");
  });
});

test("copies each form, and says when one cannot express the path", () => {
  const explorer = explore(TREE).type("ljllypynyayjys");
  expect(explorer.copied).toEqual(["a.y.[0].k", "(builtins.elemAt a.y 0).k", "a.y.0.k", '"v"', "v"]);
  expect(explorer.type(":f { n = 1; }\rya").screen).toContain("not copied: -A cannot");
  expect(explorer.copied).toHaveLength(5);
});

test("bookmarks are listed, followed and removed", () => {
  const explorer = explore(TREE).type("lmGmg'");
  expect(explorer.screen).toContain("2 bookmarks");
  expect(explorer.type("j\r").selector).toBe("z");
  expect(explorer.type("'x").state.bookmarks).toHaveLength(1);
});

test("d on two values shows what differs, and Esc leaves", () => {
  const explorer = explore("{ l = { same = 1; s.n = 1; gone = 1; }; r = { same = 1; s.n = 2; new = 1; }; }").type(
    "djd",
  );
  expect(explorer.screen).toMatch(/-\s+gone[^\n]*\n.*\+\s+new[^\n]*\n.*~\s+▾ s/);
  expect(explorer.screen).not.toContain("same");
  expect(explorer.type("G").selector).toBe("r.s.n");
  expect(explorer.type(KEY.escape).selector).toBe("r");
});

test("the rows of a diff keep their names when a side is an expression", () => {
  const package_ = (n) => `derivation { name = "p"; system = "s"; builder = "b"; flag = "${n}"; }`;
  expect(explore(`{ p = ${package_(1)}; }`).type(`d:${package_(2)}\rhd`).screen).toMatch(/~ +flag /);
});

test("o jumps between config and options only in a module system", () => {
  expect(explore(TREE).type("o").screen).toContain("not under the config or options");
});
