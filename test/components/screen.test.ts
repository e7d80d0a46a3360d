import { expect, test } from "vitest";
import { explore } from "../support/explorer.tsx";

const TREE = `{
  list = [ 1.5 null ];
  gone = throw "was removed";
  text = "two\\nlines";
  "日本 語" = true;
}`;

test("a small window shows the tree alone", () => {
  expect(explore(TREE, { columns: 40, rows: 10 }).type("jl").lines).toEqual([
    " test                      4 attributes",
    "   ✗ gone       error: was removed",
    "   ▾ list       [ 2 items ]",
    " ▌     [0]  1.5",
    "       [1]  null",
    '     text       "two\\nlines"',
    '     "日本 語"  true',
    "",
    " y copy  / filter  ^p search  ? help",
    " list.[0]",
  ]);
});

test("the details go beside the tree in a wide window, and below it in a narrow one", () => {
  const wide = explore(TREE, { columns: 90, rows: 12 }).type("/text\r").screen;
  expect(wide).toMatch(/gone .*│ string · 9 bytes/);
  const narrow = explore(TREE, { columns: 50, rows: 20 }).type("/text\r").screen;
  expect(narrow).toMatch(/─{50}\n string · 9 bytes/);
});

test("a long selector is cut in the middle, and only when it cannot fit", () => {
  const name = "abcdefghijklmnopqr";
  const explorer = explore(`{ ${name}.${name}s.x = 1; }`, { columns: 40, rows: 10 }).type("l");
  expect(explorer.lines.at(-1)).toBe(` ${name}.${name}s`);
  expect(explorer.type("l").lines.at(-1)).toBe(" abcdefghijklmnopqr…cdefghijklmnopqrs.x");
});

test("Enter reads a string full screen, and it scrolls", () => {
  const text = '{ s = builtins.concatStringsSep "\\n" (builtins.genList (i: "line ${toString i}") 100); }';
  const explorer = explore(text).type("\r");
  expect(explorer.screen).toMatch(/^ line 1 *.?\n line 2/m);
  expect(explorer.type(" ").screen).toMatch(/^ line 20/m);
  expect(explorer.type("q").state.mode.kind).toBe("tree");
});

test("traces go to the log", () => {
  const explorer = explore('{ a = builtins.trace "one" 1; b = builtins.trace "two" 2; }');
  explorer.send({ kind: "log", lines: [...explorer.traces, ...explorer.traces] });
  expect(explorer.lines[0]).toContain("2 in log");
  expect(explorer.type("L").screen).toMatch(/one[^\n]*\n.*two/);
  expect(explorer.type("L").lines[0]).not.toMatch(/log/);
});

test("ancestors that are out of sight are pinned, and deep rows get the width back", () => {
  const names = ["nixosConfigurations", "laptop", "config", "home-manager", "users", "ann", "programs", "git"];
  const leaves =
    'builtins.listToAttrs (builtins.genList (n: { name = "k${toString n}"; value = "a value of some length"; }) 60)';
  const explorer = explore(`{ ${names.join(".")} = ${leaves}; }`, { rows: 24, attr: `${names.join(".")}.k5` });
  const left = explorer.lines.map((line) => line.replace(/ *│.*/, ""));
  expect(
    left
      .slice(1, 4)
      .join(" ")
      .match(/[\w-]+/g),
  ).toEqual(names);
  expect(left).toContain(' ▌   k5   "a value of some length"');
  expect(explorer.send({ kind: "click", x: 5, y: 3 }).settle().selector).toBe(names.join("."));
});

test("the hints offer what fits the cursor's value", () => {
  const explorer = explore('{ a = throw "no"; b = derivation { name = "b"; system = "s"; builder = "b"; }; c = 1; }');
  expect(explorer.lines.at(-2)).toMatch(/^ w why +y copy/);
  expect(explorer.type("j").lines.at(-2)).toMatch(/^ D deps +y copy/);
  expect(explorer.type("j").lines.at(-2)).toMatch(/^ y copy/);
});

test("a long search hit loses its start, and never its name", () => {
  const text = "nixosConfigurations.my-own-laptop.config.services.frobnicator.listenAddress";
  const hit = {
    selector: { steps: [] },
    kind: "option",
    label: { text, letters: [] },
    summary: { text: "A knob.", letters: [] },
  };
  const explorer = explore("{ }")
    .type("\x10knob")
    .send({ kind: "searchResults", results: { query: "knob", hits: [hit] } });
  expect(explorer.lines[1]).toMatch(/^ ▌ …services\.frobnicator\.listenAddress /);
});

test("after y the hints list what can be copied", () => {
  expect(explore(TREE).type("y").lines.at(-2)).toMatch(/^ p path +n nix +a -A +c command/);
});
