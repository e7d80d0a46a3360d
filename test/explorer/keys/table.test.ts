import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ACTIONS } from "../../../src/explorer/actions/actions.ts";
import { findCommands } from "../../../src/explorer/keys/commands.ts";
import { keyNames } from "../../../src/explorer/keys/help.ts";
import { KEY_TABLE } from "../../../src/explorer/keys/table.ts";
import { explore } from "../../support/explorer.tsx";

const entries = KEY_TABLE.flatMap((section) => section.entries);

test("every action has a key", () => {
  expect(new Set(entries.flatMap(({ keys }) => Object.keys(keys)))).toEqual(new Set(Object.keys(ACTIONS)));
});

test("every action of the tree can be found in the help", () => {
  const forTree = KEY_TABLE.filter(({ contexts }) => contexts.includes("tree")).flatMap((section) => section.entries);
  const findable = new Set([...findCommands("").map(({ action }) => action), "escape", "interrupt", "help"]);
  expect(findable).toEqual(new Set(forTree.flatMap(({ keys }) => Object.keys(keys))));
});

test("the first screen of the help holds all of the tree's keys at 80x24", () => {
  const { screen } = explore("{ }", { columns: 80, rows: 24 }).type("?");
  const forTree = KEY_TABLE.filter(({ contexts }) => contexts.includes("tree")).flatMap((section) => section.entries);
  expect(forTree.map(({ help }) => help).filter((help) => !screen.includes(help))).toEqual([]);
});

test("the manual's tables are the key table (vitest --update rewrites them)", async () => {
  const tables = KEY_TABLE.map(({ title, entries }) => {
    const rows = entries.map(
      (entry) => `| \`${keyNames(entry).join("` `")}\` | ${entry.help} | \`${Object.keys(entry.keys).join("` `")}\` |`,
    );
    return [`| ${title} | | Actions |`, "| --- | --- | --- |", ...rows].join("\n");
  });
  const manual = readFileSync("docs/keys.md", "utf8");
  const generated = manual.replace(
    /(<!-- keys.*-->\n)[\s\S]*?(<!-- end of keys -->)/,
    (_, start, end) => `${start}\n${tables.join("\n\n")}\n\n${end}`,
  );
  expect(generated).toContain(tables[0]);
  await expect(generated).toMatchFileSnapshot("../../../docs/keys.md");
});
