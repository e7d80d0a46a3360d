import { expect, test } from "vitest";
import { markedPage, shownPager } from "../../../src/explorer/state/find.ts";
import { Explorer, explore } from "../../support/explorer.tsx";

const TEXT = `{ text = builtins.concatStringsSep "\\n"
  (builtins.genList (n: if n == 200 || n == 400 then "Ze" + "bra (\${toString n})" else "line \${toString n}") 500); }`;

const marked = ({ state }) =>
  markedPage(state, shownPager(state)).lines.flatMap((line) =>
    line.filter(({ role, text }) => text && (role === "match" || role === "caret")).map(({ text }) => text),
  );

test("/ finds text on a full-screen page, and n and N go round its hits", () => {
  const explorer = new Explorer(TEXT).typeAhead("\r/zebra\r").settle();
  expect(explorer.effects.filter(({ kind }) => kind === "edit")).toEqual([]);
  expect(explorer.screen).toMatch(/Zebra \(200\)[\s\S]*1 of 2/);
  expect(marked(explorer)).toEqual(["Zebra"]);
  expect(explorer.type("n").screen).toMatch(/Zebra \(400\)[\s\S]*2 of 2/);
  expect(explorer.type("n").screen).toContain("Zebra (200)");
  expect(explorer.type("N").screen).toContain("Zebra (400)");
});

test("the page follows the typing, Esc puts it back, and the text is taken letter for letter", () => {
  const explorer = explore(TEXT).type("\r/a (4");
  expect(explorer.screen).toContain("Zebra (400)");
  expect(explorer.type("\x1b").screen).toContain("line 1");
  expect(explorer.type("/ZEBRA\r").screen).toContain("nothing matches ZEBRA");
});

test("a search that is typed ahead waits for the last stage of the card", () => {
  const explorer = new Explorer('{ p = derivation { name = "p"; system = "s"; builder = "b"; }; }', { rows: 30 });
  expect(explorer.typeAhead("\t/p.drv\r").settle().screen).not.toContain("nothing matches");
  expect(marked(explorer)).toEqual(["p.drv"]);
});

test("a hit may run over the end of a wrapped line", () => {
  const explorer = explore(`{ a = "${"x".repeat(74)}needle"; }`).type("\r/needle\r");
  expect(marked(explorer)).toEqual(["nee", "dle"]);
});

test.each(["?/unfold all\r", "?unfold every\r", "?/expand\r"])("the help finds an action and runs it: %j", (keys) => {
  expect(explore("{ a.b.leaf = 1; }").type(keys).screen).toMatch(/leaf +1/);
});

test("the help's search lists each action with its key, and another may be chosen", () => {
  const explorer = explore("{ a = 1; }").type("?/copy value");
  expect(explorer.screen).toMatch(/yy +copy the value as Nix.*\n +yj +copy the value as JSON/);
  explorer.type("\t\r");
  expect(explorer.asked.at(-1)).toMatchObject({ kind: "export", format: "json" });
  expect(explorer.type("?/xyzzy").screen).toContain("No action matches");
});

test("/ in a list finds what its rows show", () => {
  const packages = 'map (name: derivation { inherit name; system = "s"; builder = "b"; }) [ "alpha-1" "bravo-2" ]';
  expect(new Explorer(`{ p = ${packages}; }`).typeAhead("l/bravo\r").settle().selector).toBe("p.[1]");
});
