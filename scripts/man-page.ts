// Prints nixplore(1), made from the tables that `--help` reads: node scripts/run.js scripts/man-page.ts
import { PAGES } from "../bin/command-line/help.ts";
import { COMMANDS, OPTIONS, type Option } from "../bin/command-line/options.ts";
import { description, version } from "../package.json";

const VARIABLES = {
  NIX_PATH: "where <name> is looked for, after the entries of -I",
  NIXPLORE_HEAP_MB: "the most memory that an evaluation may take; by default three quarters of what is available",
  "VISUAL, EDITOR": "the editor that the explorer opens",
  NO_COLOR: "turns colours off",
};

const FILES = {
  "$XDG_CONFIG_HOME/nixplore/config.toml": "keys, colours and other settings of the explorer",
  "$XDG_STATE_HOME/nixplore": "bookmarks and history",
  "$XDG_CACHE_HOME/nixplore": "what can be made again; safe to delete",
};

/** Left alone, roff would set hyphens and quotes in forms that a shell does not take, and obey a leading dot. */
const escaped = (text: string): string =>
  text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replaceAll("'", "\\(aq").replace(/^\./gm, "\\&.");

const bold = (text: string): string => `\\fB${escaped(text)}\\fR`;
const item = (term: string, text: string): string[] => [".TP", term, escaped(text)];
const verbatim = (lines: readonly string[]): string[] => [".nf", ...lines.map(escaped), ".fi"];
const items = (table: Record<string, string>): string[] =>
  Object.entries(table).flatMap(([term, text]) => item(bold(term), text));

function optionItem({ name, short = [], values = [], choices, commands = COMMANDS, help }: Option): string[] {
  const flags = [...short.map((letter) => `-${letter}`), `--${name}`].map(bold).join(", ");
  const operands = (choices ? [choices.join("|")] : values).map((value) => ` \\fI${escaped(value)}\\fR`).join("");
  return item(flags + operands, commands.length < COMMANDS.length ? `${help} (${commands.join(", ")})` : help);
}

const pages = Object.values(PAGES);
const { notes: target = "" } = PAGES.eval;

const lines = [
  `.TH NIXPLORE 1 "" "nixplore ${version}"`,
  ".SH NAME",
  `nixplore \\- ${escaped(description[0].toLowerCase() + description.slice(1))}`,
  ".SH SYNOPSIS",
  ...verbatim(pages.map(({ usage }) => usage)),
  ".SH DESCRIPTION",
  escaped(target),
  ".SH COMMANDS",
  ...pages.flatMap(({ usage, summary, notes = "" }) =>
    item(bold(usage), `${summary[0].toUpperCase()}${summary.slice(1)}.\n${notes.replace(target, "").trim()}`.trim()),
  ),
  ".SH OPTIONS",
  ...OPTIONS.flatMap(optionItem),
  ".SH ENVIRONMENT",
  ...items(VARIABLES),
  ".SH FILES",
  ...items(FILES),
  ".SH EXAMPLES",
  ...verbatim(pages.flatMap(({ examples }) => examples)),
  ".SH SEE ALSO",
  `${bold("nix")}(1), and the manual in share/doc/nixplore.`,
];
console.log(lines.join("\n"));
