// A before-and-after comparison as text: the inputs, the options, the packages, the files, and a count of the rest.
import { counted } from "../../shared/text/count.ts";
import { escapeText } from "../../shared/text/escape.ts";
import { entryText, firstOf, type Paint } from "../diff/entry-text.ts";
import type { Entry } from "../diff/report.ts";
import type { DiffLine } from "../diff/text.ts";
import type { OptionChange, PackageChange } from "./findings.ts";
import { inTableOrder } from "./packages.ts";
import { USES, type Use } from "./side/packages.ts";

export interface Findings {
  readonly inputs: readonly Entry[];
  readonly values: readonly Entry[];
  readonly options: readonly OptionChange[];
  readonly packages: readonly PackageChange[];
  readonly files: readonly Entry[];
  readonly rebuilt: readonly string[];
  readonly buildTheSame: boolean;
}

/** How much is printed without `--all`. What the user set, and what they install, is never cut. */
const MOST = {
  options: 40,
  linked: 25,
  build: 5,
  details: 8,
  files: 40,
  page: 90,
  lines: 20,
  columns: 200,
  wholeText: 3,
};
const NAME_COLUMN = 32;

export const PACKAGE_SIGNS = {
  upgraded: "changed",
  downgraded: "changed",
  changed: "changed",
  added: "added",
  removed: "removed",
} as const;

export const PACKAGE_HEADINGS = { direct: "Packages", linked: "Dependencies", build: "Needed only to build" };

export function showVersions({ change, before, after }: PackageChange): string {
  const sides = change === "changed" ? [after] : [before, after];
  const isMoved = change === "upgraded" || change === "downgraded";
  const shown = sides.map((versions) => versions.join(", ") || (isMoved ? "no version" : ""));
  return shown.filter(Boolean).join(" → ");
}

/** A package whose version tells the change needs no more words. */
export const explainedPackages = (packages: readonly PackageChange[], all: boolean): PackageChange[] =>
  packages.filter(({ change }) => change === "changed").slice(0, all ? Infinity : MOST.details);

const changedLines = ({ lines = [] }: Entry): string[] =>
  lines.flatMap(({ change, text }) => (change === "added" || change === "removed" ? [change + text.trim()] : []));

const sizeOf = ({ lines = [], changes = [] }: Entry): number =>
  changes.reduce((size, inner) => size + sizeOf(inner), 1 + lines.length);

const bare = (entry: Entry): Entry => ({ ...entry, lines: undefined, changes: undefined });

const isBlank = (line: DiffLine | undefined): boolean => line?.text.trim() === "";

/** Without the counts of equal lines around a text, runs of blank lines, the ends of long lines, and the texts of many parts. */
function trimmed(entry: Entry): Entry {
  const lines = entry.lines
    ?.filter(({ change }, at, { length }) => change !== "fold" || (at > 0 && at < length - 1))
    .filter((line, at, all) => !isBlank(line) || !isBlank(all[at - 1]) || all[at - 1].change !== line.change)
    .map(({ change, text }) => ({
      change,
      text: text.length > MOST.columns ? `${text.slice(0, MOST.columns)}…` : text,
    }));
  return { ...entry, lines, changes: entry.changes?.map(sizeOf(entry) > 2 * MOST.lines ? bare : trimmed) };
}

export class Printer {
  constructor(
    private readonly paint: Paint,
    private readonly all: boolean,
  ) {}

  /** As `nvd` has it. */
  table(packages: readonly PackageChange[]): string {
    const ofUse = (use: Use): PackageChange[] => packages.filter((row) => row.use === use);
    return this.sections(USES.map((use) => [PACKAGE_HEADINGS[use], this.rows(ofUse(use), [])]));
  }

  findings({ inputs, values, options, packages, files, rebuilt, buildTheSame }: Findings): string {
    const inFiles = new Set(files.flatMap(changedLines));
    const brief = (entry: Entry): Entry =>
      !this.all && changedLines(entry).every((line) => inFiles.has(line)) ? { ...entry, lines: undefined } : entry;
    const [own, others] = [true, false].map((wanted) =>
      options.filter(({ isOwn }) => isOwn === wanted).map(({ entry }) => brief(entry)),
    );
    const explained = explainedPackages(packages, this.all);
    const first = this.sections([
      ["Inputs", this.entries(inputs)],
      ["Values", this.entries(values)],
      ["Options", this.entries(own)],
      [own.length > 0 ? "Options that follow" : "Options", this.entries(others, MOST.options, MOST.lines)],
      ...USES.map((use) => [PACKAGE_HEADINGS[use], this.nearest(packages, use, explained)] as const),
    ]);
    const room = Math.max(2 * MOST.lines, MOST.page - first.split("\n").length - files.length);
    const shownFiles = files.map((file) => this.fileEntry(file));
    const second = this.sections([
      ["Files", this.entries(shownFiles, MOST.files, room)],
      ["Merely rebuilt", this.all ? rebuilt.map((name) => `  ${escapeText(name)}\n`).join("") : ""],
    ]);
    const text = [first, second].filter(Boolean).join("\n");
    const count = `${counted(rebuilt.length, "derivation is", "derivations are")} merely rebuilt; --all lists them.`;
    const isUnbuilt = buildTheSame && values.length === 0 && text !== "";
    const last = isUnbuilt ? "What is built stays the same." : rebuilt.length > 0 && !this.all ? count : undefined;
    return last === undefined ? text : `${text}${text && "\n"}${this.paint(last, "fold")}\n`;
  }

  private sections(sections: readonly (readonly [heading: string, body: string])[]): string {
    const filled = sections.filter(([, body]) => body !== "");
    return filled.map(([heading, body]) => `${this.paint(heading, "heading")}\n${body}`).join("\n");
  }

  private readonly rest = (text: string): string => `  ${this.paint(`${text}; --all lists them`, "fold")}\n`;

  private entry(entry: Entry, indent: string): string {
    return this.all ? entryText(entry, this.paint, indent) : entryText(trimmed(entry), this.paint, indent, MOST.lines);
  }

  /** `room` is for the lines of all their texts. Short texts get it first, as they are the likelier to be read. */
  private entries(entries: readonly Entry[], most = Infinity, room = Infinity): string {
    if (this.all) return entries.map((entry) => this.entry(entry, "  ")).join("");
    const texts = new Map(entries.slice(0, most + 1).map((entry) => [entry, this.entry(entry, "  ")]));
    const lengths = [...texts].map(([entry, text]) => ({ entry, extra: text.split("\n").length - 2 }));
    let left = room;
    for (const { entry, extra } of lengths.sort((a, b) => a.extra - b.extra)) {
      left -= extra;
      if (left < 0) texts.set(entry, this.entry(bare(entry), "  "));
    }
    return firstOf(entries, most, (entry) => texts.get(entry) ?? "", this.rest);
  }

  /** The whole text of a file that comes or goes is shown if it is short. */
  private fileEntry(file: Entry): Entry {
    const isLong = file.change !== "changed" && (file.lines?.length ?? 0) > MOST.wholeText;
    return isLong && !this.all ? { ...file, lines: undefined } : file;
  }

  private nearest(all: readonly PackageChange[], use: Use, explained: readonly PackageChange[]): string {
    const packages = all.filter((row) => row.use === use);
    const most = this.all || use === "direct" ? Infinity : MOST[use];
    if (packages.length <= most + 1) return this.rows(packages, explained);
    const rank = (row: PackageChange): number => (explained.includes(row) ? -1 : row.depth);
    const ranked = packages.toSorted((a, b) => rank(a) - rank(b));
    const more = counted(packages.length - most, "more", "more");
    return this.rows(ranked.slice(0, most).sort(inTableOrder), explained) + this.rest(`… and ${more}`);
  }

  private rows(packages: readonly PackageChange[], explained: readonly PackageChange[]): string {
    const width = packages.reduce(
      (widest, { name }) => Math.max(widest, name.length > NAME_COLUMN ? 0 : name.length),
      0,
    );
    const lines = packages.map((row) => {
      const change = this.paint(row.change.padEnd("downgraded".length), PACKAGE_SIGNS[row.change]);
      const line = `  ${change}  ${escapeText(row.name).padEnd(width)}  ${escapeText(showVersions(row))}`.trimEnd();
      const details = explained.includes(row) ? (row.details?.() ?? []) : [];
      const show = (entry: Entry): string => this.entry(entry, "    ");
      return `${line}\n${firstOf(details, this.all ? Infinity : MOST.details, show, (text) => `  ${this.rest(text)}`)}`;
    });
    return lines.join("");
  }
}
