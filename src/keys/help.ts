// The key table as the help screen and as the manual's tables.
import { type Line, span } from "../describe/styled.ts";
import { lineWidth, padEnd } from "../describe/width.ts";
import { wrapLine } from "../describe/wrap.ts";
import { showKey } from "./lookup.ts";
import { KEY_TABLE, type Section } from "./table.ts";

const COLUMN_WIDTH = 56;
const KEYS_WIDTH = 12;

/** The keys of the tree come first; those for other modes mostly explain themselves. */
const SECTIONS = KEY_TABLE.toSorted(
  (a, b) => Number(b.contexts.includes("tree")) - Number(a.contexts.includes("tree")),
);

function sectionLines({ title, bindings }: Section, width: number): Line[] {
  const lines = bindings.flatMap(({ keys, help }) => {
    const names = keys.map(showKey);
    while (names.length > 1 && names.join(" ").length >= KEYS_WIDTH) names.pop();
    return wrapLine([span(help)], Math.max(1, width - KEYS_WIDTH - 2)).map((line, index) => [
      span(padEnd(index === 0 ? ` ${names.join(" ")}` : "", KEYS_WIDTH + 1), "accent"),
      ...line,
    ]);
  });
  return [[span(title, "heading")], ...lines, []];
}

/** In as many columns as fit. */
export function helpLines(width: number): Line[] {
  const count = Math.max(1, Math.floor(width / (COLUMN_WIDTH - 4)));
  const columnWidth = Math.floor(width / count);
  const sections = SECTIONS.map((section) => sectionLines(section, columnWidth));
  const evenHeight = sections.flat().length / count;
  const columns: Line[][] = [[]];
  for (const section of sections) {
    const filled = columns[columns.length - 1].length;
    if (columns.length < count && filled + section.length / 2 > evenHeight) columns.push([]);
    columns[columns.length - 1].push(...section);
  }
  const padded = (line: Line = []): Line => [...line, span(" ".repeat(Math.max(0, columnWidth - lineWidth(line))))];
  const height = Math.max(...columns.map((column) => column.length)) - 1;
  return Array.from({ length: height }, (_, row) => columns.flatMap((column) => padded(column[row])));
}

export function keyTablesInMarkdown(): string {
  const tables = SECTIONS.map(({ title, bindings }) => {
    const rows = bindings.map(
      ({ keys, help }) => `| ${keys.map((key) => `\`${showKey(key)}\``).join(" ")} | ${help} |`,
    );
    return [`| ${title} | |`, "| --- | --- |", ...rows].join("\n");
  });
  return tables.join("\n\n");
}
