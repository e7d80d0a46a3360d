// The key table as the help screen.
import { type Line, span } from "../../shared/text/styled.ts";
import { lineWidth, padEnd } from "../../shared/text/width.ts";
import { type Keymap, showKey } from "./keymap.ts";
import type { Entry, Section } from "./table.ts";

const NARROWEST_COLUMN = 39;
const HELP_WIDTH = 26;
const WIDEST_KEYS = 22;

/** The first key of each action, then the second of each, and so on while there is room. */
export function keyNames({ keys }: Entry, width = Number.POSITIVE_INFINITY): string[] {
  const names: string[] = [];
  for (let rank = 0; ; rank++) {
    const more = Object.values(keys).flatMap((each) => (rank < each.length ? [showKey(each[rank])] : []));
    if (more.length === 0 || (rank > 0 && [...names, ...more].join(" ").length > width)) return names;
    names.push(...more);
  }
}

function sectionLines({ title, entries }: Section, keysWidth: number): Line[] {
  const lineOf = (entry: Entry): Line => [
    span(padEnd(` ${keyNames(entry, keysWidth - 2).join(" ")} `, keysWidth), "accent"),
    span(entry.help),
  ];
  return [[span(title, "heading")], ...entries.map(lineOf)];
}

function inColumns(sections: readonly Line[][], count: number, columnWidth: number): Line[] {
  const evenHeight = sections.flat().length / count;
  const columns: Line[][] = Array.from({ length: count }, () => []);
  let passed = 0;
  for (const section of sections) {
    columns[Math.floor((passed + section.length / 2) / evenHeight)].push(...section);
    passed += section.length;
  }
  const padded = (line: Line = []): Line => [...line, span(" ".repeat(Math.max(0, columnWidth - lineWidth(line))))];
  const height = Math.max(...columns.map((column) => column.length));
  return Array.from({ length: height }, (_, row) => columns.flatMap((column) => padded(column[row])));
}

/** The tree's keys, then those of the other modes, each in as many columns as fit. */
export function helpLines({ sections: all }: Keymap, width: number, height: number): Line[] {
  const count = Math.max(1, Math.min(3, Math.floor(width / NARROWEST_COLUMN)));
  const columnWidth = Math.floor(width / count);
  const block = (isForTree: boolean, gap: Line[]): Line[] => {
    const sections = all.filter(({ contexts }) => contexts.includes("tree") === isForTree);
    const keysWidth = Math.min(WIDEST_KEYS, columnWidth - HELP_WIDTH);
    return inColumns(
      sections.map((section) => [...sectionLines(section, keysWidth), ...gap]),
      count,
      columnWidth,
    );
  };
  const [airy, tight] = [block(true, [[]]), block(true, [])];
  // Blank lines give way if that brings all of the tree's keys onto the first screen.
  const first = airy.length > height + 1 && tight.length <= height ? [...tight, []] : airy;
  return [...first, ...block(false, [[]]).slice(0, -1)];
}
