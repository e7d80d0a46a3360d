// The tree's actions as sentences, for finding one without knowing its key.
import type { ActionName } from "./table.ts";

export interface Command {
  readonly action: ActionName;
  readonly text: string;
}

/** The likelier ones come first. */
const SENTENCES: Partial<Record<ActionName, string>> = {
  mine: "show only what my files set, or all again",
  why: "why: the stack of an error or warning, the chain to a dependency",
  dependencies: "open the dependencies, or follow a string's store paths",
  tryValue: "try a value for this option, and see what it changes",
  since: "compare with a git commit",
  update: "preview a flake update",
  overlays: "compare this package with what it was before the overlays",
  diff: "mark this value, or diff it with the marked one",
  log: "list the warnings, traces, assertions and breakpoints",
  profile: "profile: see where evaluation spends its time",
  edit: "edit the definition in my editor",
  search: "search everything",
  filter: "filter the siblings by name",
  expression: "go to a path, or evaluate an expression",
  apply: "apply this function to an argument",
  counterpart: "jump between config and options",
  reload: "reload the files",
  foldAll: "fold everything (collapse all)",
  unfoldAll: "unfold everything below the cursor (expand all)",
  toggle: "fold or unfold this row",
  open: "open this row and step in",
  close: "close this row, or go to its parent",
  zoomIn: "zoom in, or read in full",
  zoomOut: "zoom out",
  details: "show the details on the full screen",
  detailDown: "scroll the details down",
  detailUp: "scroll the details up",
  copyRfc: "copy the selector (path)",
  copyNix: "copy the selector for stock Nix",
  copyAttr: "copy the selector for -A",
  copyCommand: "copy a shell command for Nix",
  copyValue: "copy the value as Nix",
  copyJson: "copy the value as JSON",
  copyRaw: "copy a string's raw text",
  copyName: "copy the name",
  print: "print the selector and quit",
  bookmark: "bookmark this place, or remove its bookmark",
  bookmarks: "list the bookmarks",
  back: "go back to the earlier place",
  forward: "go forward to the later place",
  nextHit: "go to the filter's next hit",
  previousHit: "go to the filter's previous hit",
  down: "go down a row",
  up: "go up a row",
  nextSibling: "go to the next sibling",
  previousSibling: "go to the previous sibling",
  first: "go to the first row",
  last: "go to the last row",
  halfPageDown: "go half a page down",
  halfPageUp: "go half a page up",
  pageDown: "go a page down",
  pageUp: "go a page up",
  redraw: "redraw the screen",
  suspend: "suspend to the shell",
  quit: "quit (exit)",
};

const COMMANDS = Object.entries(SENTENCES).map(([action, text]) => ({ action: action as ActionName, text }));

export const queryWords = (query: string): string[] => query.toLowerCase().match(/[\p{L}\d-]+/gu) ?? [];

/** Those that hold every word. A word counts most at the start of the sentence, and then at the start of a word. */
export function findCommands(query: string): Command[] {
  const costOf = ({ action, text }: Command): number => {
    const whole = ` ${text} ${action}`.toLowerCase().replaceAll("(", "");
    const costs = queryWords(query).map((word) =>
      whole.startsWith(` ${word}`) ? 0 : whole.includes(` ${word}`) ? 1 : whole.includes(word) ? 3 : Infinity,
    );
    return costs.reduce((sum: number, cost) => sum + cost, 0);
  };
  return COMMANDS.filter((command) => costOf(command) < Infinity).sort((a, b) => costOf(a) - costOf(b));
}
