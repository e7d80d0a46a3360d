import { type Command, type Option, optionsOf } from "./options.ts";

interface Page {
  readonly usage: string;
  readonly summary: string;
  readonly notes?: string;
  readonly examples: readonly string[];
}

const TARGET = `TARGET is a Nix file, a folder, <nixpkgs>, or a flake reference with an optional
#attrpath. Without one: the flake or default.nix here, else <nixpkgs>, else a tour.`;

export const PAGES: Readonly<Record<Command, Page>> = {
  explore: {
    usage: "nixplore [OPTIONS] [TARGET]",
    summary: "explore a Nix value as a tree",
    notes: `${TARGET}\nPress ? in the explorer for its keys.`,
    examples: [
      "nixplore nixpkgs",
      "nixplore -f ~/nixpkgs -A hello.meta",
      "nixplore .#nixosConfigurations.host.config",
      'nix build -f . "$(nixplore -f . --selector attr)"',
    ],
  },
  eval: {
    usage: "nixplore eval [OPTIONS] [TARGET]",
    summary: "print a value in full",
    notes: TARGET,
    examples: [
      "nixplore eval -E '[ 10 20 30 ].[1]'",
      "nixplore eval --raw -f '<nixpkgs>' -A hello.drvPath",
      "nixplore eval --json nixpkgs#hello.meta.license",
    ],
  },
  search: {
    usage: "nixplore search [OPTIONS] TARGET QUERY",
    summary: "find attributes, best first",
    notes: `Prints a line for each hit: its selector, a tab, and a summary.\n${TARGET}`,
    examples: [
      "nixplore search nixpkgs ripgrep",
      "nixplore search -f ~/nixpkgs --limit 5 py3 requests",
      "nixplore search --nixos openssh port",
      "nixplore search --mine --home",
    ],
  },
  diff: {
    usage: "nixplore diff [OPTIONS] TARGET LEFT RIGHT",
    summary: "show how two values differ",
    notes: `LEFT and RIGHT are expressions with TARGET's attributes in scope.\nWith --since, --update, --against or --set in their place, TARGET itself is\ncompared, before and after.\nExits with 0 if they are the same, 1 if they differ, and 2 on trouble.\n${TARGET}`,
    examples: [
      "nixplore diff -f '<nixpkgs>' curl 'curl.override { http2Support = false; }'",
      "nixplore diff --json -E '{ a = [ 1 ]; b = [ 1 2 ]; }' a b",
      "nixplore diff --nixos --update nixpkgs --packages",
      "nixplore diff --nixos --set services.openssh.enable true",
    ],
  },
  why: {
    usage: "nixplore why [OPTIONS] TARGET NAME",
    summary: "show what brings a package in",
    notes: `Exits with 0 if NAME is among the dependencies, 1 if not, and 2 on trouble.\n${TARGET}`,
    examples: ["nixplore why --nixos mtr", "nixplore why nixpkgs#firefox rustc"],
  },
  profile: {
    usage: "nixplore profile [OPTIONS] [TARGET]",
    summary: "show where evaluation spends time",
    notes: TARGET,
    examples: ["nixplore profile --nixos", "nixplore profile --folded stacks.txt nixpkgs#firefox"],
  },
  completions: {
    usage: "nixplore completions bash|zsh|fish",
    summary: "print a completion script for a shell",
    examples: [
      "source <(nixplore completions bash)",
      "nixplore completions fish > ~/.config/fish/completions/nixplore.fish",
    ],
  },
};

const FLAG_WIDTH = 30;

function optionLine({ name, short = [], values = [], choices, help }: Option): string {
  const flags = [
    [...short.map((letter) => `-${letter}`), `--${name}`].join(", "),
    ...(choices ? [choices.join("|")] : values),
  ].join(" ");
  return flags.length < FLAG_WIDTH
    ? `${flags.padEnd(FLAG_WIDTH)}${help}`
    : `${flags}\n  ${" ".repeat(FLAG_WIDTH)}${help}`;
}

const section = (title: string, lines: readonly string[]): string =>
  [title, ...lines.map((line) => `  ${line}`)].join("\n");

export function helpFor(command: Command): string {
  const { usage, summary, notes, examples } = PAGES[command];
  const commands = Object.values(PAGES).map((page) => `${page.usage.padEnd(44)}${page.summary}`);
  const parts = [
    command === "explore"
      ? section("Usage:", commands)
      : `Usage: ${usage}\n\n${summary[0].toUpperCase()}${summary.slice(1)}.`,
    notes,
    section("Options:", optionsOf(command).map(optionLine)),
    section("Examples:", examples),
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}
