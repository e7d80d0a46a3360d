import { describe, expect, test } from "vitest";
import { layoutCard } from "../../../src/explorer/text/layout.ts";
import { describeAt } from "../../../src/inspect/cards/describe.ts";
import { dependencyTree } from "../../../src/inspect/dependencies/trees.ts";
import { showSelector } from "../../../src/shared/selectors/format.ts";
import { parsePath } from "../../../src/shared/selectors/parse.ts";
import { budget, openExpr, scopeOf } from "../../shared/selectors/open.ts";
import { nixpkgs } from "../../support/outside.ts";
import { PACKAGES, tinySystem } from "./tiny-system.ts";

const at = (path: string) => ({ steps: parsePath(path).steps });
const plain = (line) => line.map(({ text }) => text).join("");
const shown = ({ label, summary }) => `${label.text}: ${plain(summary)}`;
const textOf = (card) => layoutCard(card, 200).map(plain).join("\n");
const treeOf = (scope, path: string) => dependencyTree(scope, { kind: "dependencies", selector: at(path) });

describe("the tree of dependencies", () => {
  test("counts, marks what is shared, and lists tools last", () => {
    const { rows, count } = treeOf(openExpr(PACKAGES), "viewer").list([]);
    expect(count).toBe("4 dependencies to build");
    expect(rows.map(shown)).toEqual([
      "png-1.0: needs 3 · buildInputs",
      "compiler-1.0: needs 1 · shared by 2 · nativeBuildInputs",
    ]);
    expect(rows.map(({ selector }) => showSelector(selector))).toEqual([
      "viewer.buildInputs.[0]",
      "viewer.nativeBuildInputs.[0]",
    ]);
  });

  test("a card says who else needs the row, and what only it needs", () => {
    const tree = treeOf(openExpr(PACKAGES), "viewer");
    expect(textOf(tree.card(["compiler-1.0"], false))).toContain(
      "Needed by 2\nviewer-1.0  nativeBuildInputs\nzlib-1.0  nativeBuildInputs",
    );
    expect(textOf(tree.card(["png-1.0"], false))).toContain("1 other is needed only through it");
  });

  test("finds a row at any depth, with a trail that leads to it", () => {
    const tree = treeOf(openExpr(PACKAGES), "viewer");
    const [{ trail, row }] = tree.find("libc", 5);
    expect(trail).toEqual(["png-1.0", "zlib-1.0", "libc-1.0"]);
    expect(tree.list(trail).row).toEqual(row);
  });

  test("tells inputs of one name apart", () => {
    const tree = treeOf(
      openExpr(`with ${PACKAGES}; { a = make "a" { x = [ (file "b" "one") (file "b" "two") ]; }; }`),
      "a",
    );
    const texts = tree.list([]).rows.map(({ id }) => /Text\n(.*)/.exec(textOf(tree.card([id], false)))[1]);
    expect(texts.sort()).toEqual(["one", "two"]);
  });

  test("a content-addressed input is known by its placeholder", () => {
    const text = `with ${PACKAGES}; { a = package "a" { buildInputs = [ (package "b" { __contentAddressed = true; }) ]; }; }`;
    const scope = scopeOf({ kind: "expr", text }, { features: ["ca-derivations"] });
    expect(treeOf(scope, "a").list([]).rows.map(shown)).toEqual(["b-1.0: buildInputs"]);
  });

  test("a string and a list have dependencies, and other values say that they have none", () => {
    const scope = openExpr(
      `with ${PACKAGES}; { s = "\${ping} \${builtins.toFile "c" "see"}"; l = [ png ]; n = 1; e = ""; }`,
    );
    expect(
      treeOf(scope, "s")
        .list([])
        .rows.map(({ id }) => id),
    ).toEqual(["c", "ping-1.0"]);
    expect(textOf(treeOf(scope, "s").card(["c"], false))).toContain("Text\nsee");
    expect(showSelector(treeOf(scope, "l").list([]).rows[0].selector)).toBe("l.[0]");
    expect(() => treeOf(scope, "n").list([])).toThrow("n is of type int");
    expect(() => treeOf(scope, "e").list([])).toThrow("names no store path");
  });

  test("a generated file's text is on the card of its derivation, of its path and of its entry", () => {
    const scope = openExpr(
      `with ${PACKAGES}; rec { d = file "a" "Port 22"; s = "\${d}"; entry = { source = d; target = "a"; text = null; }; }`,
    );
    for (const path of ["d", "s", "entry"]) expect(textOf(describeAt(scope, at(path), 2))).toContain("Text\nPort 22");
  });
});

describe.skipIf(!nixpkgs)("the trees of a system (skipped without nixpkgs)", () => {
  const open = (hooks = {}) =>
    scopeOf({ kind: "file", path: tinySystem("{\n  services.httpd.enable = true;\n}") }, {}, hooks);
  const whyHttpd = (scope) => dependencyTree(scope, treeOf(scope, "config").find("httpd-1", 1)[0].row.why);

  test("from a unit's command, the text of its configuration is one row away", () => {
    const tree = treeOf(open(), "config.systemd.services.httpd.ExecStart");
    expect(textOf(tree.card(["httpd.conf"], false))).toContain("Text\nListen 80");
  });

  test("the chain to a row leads to my line, for reading and for editing", () => {
    const chain = whyHttpd(open());
    const [option, links] = chain.list([]).rows;
    const [cause] = chain.list([option.id]).rows;
    expect(chain.list([]).focus).toEqual([option.id, cause.id]);
    expect(shown(cause)).toBe("services.httpd.enable: true  mine.nix:2");
    expect(chain.card([option.id, cause.id], false).definition).toMatchObject({
      file: expect.stringMatching(/mine\.nix$/),
      line: 2,
    });
    expect(chain.list([links.id]).rows.map(shown)).toEqual([
      "→ unit-httpd.service: in its build script",
      "→ httpd-1.0: in its unit's ExecStart",
    ]);
  });

  test("work that is cancelled again and again ends with the same answer", () => {
    const state = budget();
    const scope = open({ poll: state.poll });
    let [rows, cancels] = [undefined, 0];
    while (rows === undefined) {
      state.left = cancels;
      try {
        rows = whyHttpd(scope).list([]).rows;
      } catch (error) {
        expect(error.message).toBe("cancelled");
        cancels++;
      }
    }
    expect(cancels).toBeGreaterThan(1);
    expect(rows.map(({ label }) => label)).toEqual(
      whyHttpd(open())
        .list([])
        .rows.map(({ label }) => label),
    );
  });
});
