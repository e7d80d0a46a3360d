import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../support/cli.ts";
import { explore } from "../../support/explorer.tsx";

function editable(text, others = {}) {
  const folder = scratch({ "default.nix": text, ...others });
  const explorer = explore({ kind: "file", path: join(folder, "default.nix") });
  const save = (next, name = "default.nix") => {
    writeFileSync(join(folder, name), next);
    return explorer.send({ kind: "filesChanged" }).settle();
  };
  return { explorer, save };
}

const markedRows = ({ lines }) => lines.flatMap((line) => /^ .\*[ ▸▾]*(\S+)/.exec(line)?.[1] ?? []);

test("keeps the cursor and the open rows, and marks what changed", () => {
  const { explorer, save } = editable("{ a = { x = 1; y = 2; }; b = 1; c.e = 1; f.g = 1; }");
  explorer.type("lj");
  save("{ A = 0; a = { x = 1; y = 3; }; b = 1; c.e = 2; f.g = 1; }");
  expect(explorer.selector).toBe("a.y");
  expect(markedRows(explorer)).toEqual(["A", "a", "y", "c"]);
  expect(markedRows(explorer.type("r"))).toEqual([]);
});

test("where the path is gone, the cursor moves to its nearest ancestor", () => {
  const { explorer, save } = editable("{ a.b.c = 1; z = 1; }");
  explorer.type("\r\r");
  expect(save("{ a.q = 1; z = 1; }").selector).toBe("a.q");
  expect(save("{ y = 1; z = 1; }").selector).toBe("y");
});

test("keeps bindings and applied functions", () => {
  const { explorer, save } = editable("{ f = n: { r = n + 1; }; k = 1; }");
  explorer.type(":v = k * 10\rav\r");
  expect(save("{ f = n: { r = n + 2; }; k = 2; }").type("yy").copied).toEqual(["22"]);
  expect(explorer.selector).toBe("(f v).r");
});

test.each(["default.nix", "inner.nix"])("a broken edit of %s shows its error and keeps the last good tree", (name) => {
  const files = { "default.nix": "{ a = import ./inner.nix; }", "inner.nix": '{ x = "good"; }' };
  const { explorer, save } = editable(files["default.nix"], files);
  explorer.type("l");
  expect(save("{ x = ; }", name).screen).toMatch(/x +"good"[\s\S]*error: syntax error/);
  expect(explorer.selector).toBe("a.x");
  expect(save(files[name], name).screen).not.toContain("error");
});

test("a diff follows a reload", () => {
  const { explorer, save } = editable("{ l.s.n = 1; r.s.n = 2; }");
  explorer.type("djdl");
  expect(save("{ l.s.n = 1; r.s.n = 77; }").screen).toMatch(/n .*77/);
  expect(explorer.selector).toBe("r.s.n");
});

test("a broken edit after a good one shows its error, with its file and suggestion however long it is", () => {
  const { explorer, save } = editable("{ a = 1; }");
  expect(save("{ a = 2; }").screen).toContain("reloaded");
  const { screen } = save("{ longb = 1; }.longc");
  expect(screen).not.toContain("reloaded");
  expect(screen).toMatch(/default\.nix:1.*Did you mean longb/);
  expect(save(`throw "${"word ".repeat(60)}"`).screen).toMatch(/error: word[\s\S]*default\.nix:1/);
  expect(explorer.type("yy").copied).toEqual([]);
});

test("rows from before a change are marked until they are confirmed, and a copy waits for the new value", () => {
  const { explorer, save } = editable("{ a = 1; }");
  explorer.stalls = ({ question }) => question.kind === "reload";
  expect(save("{ a = 2; }").screen).toMatch(/checking[\s\S]*\? +a +1/);
  expect(explorer.type("yy").copied).toEqual([]);
  explorer.stalls = () => false;
  expect(explorer.settle().copied).toEqual(["2"]);
  expect(explorer.screen).not.toContain("checking");
});
