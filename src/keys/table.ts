// Every key, what it does and how it is explained. The help screen, the hints and the manual's table come from here.
// The table names its actions; src/actions/actions.ts says what they are.
import type { ActionName } from "../actions/actions.ts";

export type Context = "tree" | "filter" | "search" | "expression" | "pager" | "bookmarks" | "confirm";

export interface Binding {
  /** As `InputDecoder` names them; "y p" is one key after another. */
  readonly keys: readonly string[];
  readonly action: ActionName;
  readonly help: string;
  /** A word or two for the line of hints, and its rank there. */
  readonly hint?: readonly [text: string, rank: number];
  /** Where it works, if not in all of its section's contexts. */
  readonly only?: readonly Context[];
}

export interface Section {
  readonly title: string;
  readonly contexts: readonly Context[];
  readonly bindings: readonly Binding[];
}

const PROMPTS: readonly Context[] = ["filter", "search", "expression"];
const LISTS: readonly Context[] = ["filter", "search"];

/** Where a key is bound twice, the first binding counts. */
export const KEY_TABLE: readonly Section[] = [
  {
    title: "Move",
    contexts: ["tree"],
    bindings: [
      { keys: ["j", "down"], action: "down", help: "next row" },
      { keys: ["k", "up"], action: "up", help: "previous row" },
      { keys: ["J"], action: "nextSibling", help: "next sibling" },
      { keys: ["K"], action: "previousSibling", help: "previous sibling" },
      { keys: ["g", "home"], action: "first", help: "first row" },
      { keys: ["G", "end"], action: "last", help: "last row" },
      { keys: ["ctrl+d"], action: "halfPageDown", help: "half a page down" },
      { keys: ["ctrl+u"], action: "halfPageUp", help: "half a page up" },
      { keys: ["ctrl+f", "pagedown"], action: "pageDown", help: "a page down" },
      { keys: ["ctrl+b", "pageup"], action: "pageUp", help: "a page up" },
    ],
  },
  {
    title: "Open",
    contexts: ["tree"],
    bindings: [
      { keys: ["l", "right"], action: "open", help: "open, and step onto the first child" },
      { keys: ["h", "left"], action: "close", help: "close, or go to the parent" },
      { keys: [" "], action: "toggle", help: "fold or unfold without moving" },
      { keys: ["enter"], action: "zoomIn", help: "zoom in; read a string or an error" },
      { keys: ["backspace"], action: "zoomOut", help: "zoom out; leave an expression or a diff", hint: ["out", 7] },
      { keys: ["tab"], action: "details", help: "show the details full screen" },
      { keys: ["ctrl+e", "shift+down"], action: "detailDown", help: "scroll the details down" },
      { keys: ["ctrl+y", "shift+up"], action: "detailUp", help: "scroll the details up" },
    ],
  },
  {
    title: "Find",
    contexts: ["tree"],
    bindings: [
      { keys: ["/"], action: "filter", help: "filter the cursor's siblings", hint: ["filter", 2] },
      { keys: ["n"], action: "nextHit", help: "next hit of the last filter" },
      { keys: ["N"], action: "previousHit", help: "previous hit of the last filter" },
      { keys: ["ctrl+p"], action: "search", help: "search everything below the root", hint: ["search", 3] },
      { keys: [":"], action: "expression", help: "go to a path, or open an expression", hint: ["go to", 4] },
      { keys: ["["], action: "back", help: "back" },
      { keys: ["]"], action: "forward", help: "forward" },
      { keys: ["m"], action: "bookmark", help: "set or remove a bookmark" },
      { keys: ["'"], action: "bookmarks", help: "list the bookmarks" },
      { keys: ["o"], action: "counterpart", help: "jump between config and options" },
    ],
  },
  {
    title: "Copy",
    contexts: ["tree", "pager"],
    bindings: [
      { keys: ["y p"], action: "copyRfc", help: "the selector: xs.[0].a", hint: ["path", 1] },
      { keys: ["y n"], action: "copyNix", help: "for stock Nix: (builtins.elemAt xs 0).a", hint: ["nix", 1] },
      { keys: ["y a"], action: "copyAttr", help: "for -A: xs.0.a", hint: ["-A", 1] },
      { keys: ["y c"], action: "copyCommand", help: "a shell command for stock Nix", hint: ["command", 1] },
      { keys: ["y y"], action: "copyValue", help: "the value as Nix", hint: ["value", 1] },
      { keys: ["y j"], action: "copyJson", help: "the value as JSON", hint: ["json", 1] },
      { keys: ["y s"], action: "copyRaw", help: "a string's raw text", hint: ["string", 1] },
      { keys: ["y k"], action: "copyName", help: "the name", hint: ["name", 1] },
      { keys: ["P"], action: "print", help: "print the selector and quit" },
    ],
  },
  {
    title: "Change",
    contexts: ["tree"],
    bindings: [
      { keys: ["a"], action: "apply", help: "apply the function to an expression", hint: ["apply", 5] },
      { keys: ["d"], action: "diff", help: "mark; on a second value, show the diff", hint: ["compare", 6] },
      { keys: ["e"], action: "edit", help: "edit the definition", only: ["tree", "pager"] },
      { keys: ["r"], action: "reload", help: "reload" },
    ],
  },
  {
    title: "In a full-screen page",
    contexts: ["pager"],
    bindings: [
      { keys: ["j", "down"], action: "lineDown", help: "a line down", hint: ["down", 2] },
      { keys: ["k", "up"], action: "lineUp", help: "a line up", hint: ["up", 3] },
      { keys: ["ctrl+d"], action: "textHalfDown", help: "half a page down" },
      { keys: ["ctrl+u"], action: "textHalfUp", help: "half a page up" },
      { keys: [" ", "ctrl+f", "pagedown"], action: "textPageDown", help: "a page down" },
      { keys: ["b", "ctrl+b", "pageup"], action: "textPageUp", help: "a page up" },
      { keys: ["g", "home"], action: "textStart", help: "the start" },
      { keys: ["G", "end"], action: "textEnd", help: "the end" },
      {
        keys: ["q", "h", "left", "enter", "backspace", "tab", "?", "L"],
        action: "leave",
        help: "back to the tree",
        hint: ["back", 9],
      },
    ],
  },
  {
    title: "In the bookmarks",
    contexts: ["bookmarks"],
    bindings: [
      { keys: ["j", "down"], action: "chooseNext", help: "next" },
      { keys: ["k", "up"], action: "choosePrevious", help: "previous" },
      { keys: ["enter", "l", "right"], action: "openBookmark", help: "go there", hint: ["go", 1] },
      { keys: ["x", "delete"], action: "deleteBookmark", help: "remove it", hint: ["remove", 2] },
      { keys: ["q", "'"], action: "leave", help: "back to the tree", hint: ["back", 9] },
    ],
  },
  {
    title: "Before a build",
    contexts: ["confirm"],
    bindings: [
      { keys: ["y", "Y"], action: "allowBuild", help: "build it with the installed Nix", hint: ["build", 1] },
      { keys: ["n", "N", "q", "escape", "ctrl+c"], action: "refuseBuild", help: "build nothing", hint: ["don't", 2] },
    ],
  },
  {
    title: "At a prompt",
    contexts: PROMPTS,
    bindings: [
      { keys: ["enter"], action: "accept", help: "accept", hint: ["go", 1] },
      { keys: ["down", "ctrl+n", "tab"], action: "chooseNext", help: "next hit", only: LISTS },
      { keys: ["up", "ctrl+p", "shift+tab"], action: "choosePrevious", help: "previous hit", only: LISTS },
      { keys: ["pagedown"], action: "chooseNextPage", help: "a page of hits down", only: LISTS },
      { keys: ["pageup"], action: "choosePreviousPage", help: "a page of hits up", only: LISTS },
      {
        keys: ["ctrl+y"],
        action: "copyHit",
        help: "in a search: copy the hit's selector",
        hint: ["copy", 2],
        only: ["search"],
      },
      { keys: ["tab"], action: "complete", help: "after : or a, complete a name", hint: ["complete", 2] },
      { keys: ["shift+tab"], action: "completeBack", help: "previous completion" },
      { keys: ["ctrl+r", "up", "ctrl+p"], action: "older", help: "older history (in a list, only ^r)" },
      { keys: ["ctrl+s", "down", "ctrl+n"], action: "newer", help: "newer history (in a list, only ^s)" },
      { keys: ["left", "ctrl+b"], action: "charLeft", help: "a character left" },
      { keys: ["right", "ctrl+f"], action: "charRight", help: "a character right" },
      { keys: ["alt+b", "ctrl+left", "alt+left"], action: "wordLeft", help: "a word left" },
      { keys: ["alt+f", "ctrl+right", "alt+right"], action: "wordRight", help: "a word right" },
      { keys: ["ctrl+a", "home"], action: "lineStart", help: "start of the line" },
      { keys: ["ctrl+e", "end"], action: "lineEnd", help: "end of the line" },
      { keys: ["backspace"], action: "deleteLeft", help: "delete leftwards" },
      { keys: ["delete", "ctrl+d"], action: "deleteRight", help: "delete rightwards" },
      { keys: ["ctrl+w", "alt+backspace"], action: "killWordLeft", help: "cut the word before" },
      { keys: ["alt+d"], action: "killWordRight", help: "cut the word after" },
      { keys: ["ctrl+u"], action: "killToStart", help: "cut to the start" },
      { keys: ["ctrl+k"], action: "killToEnd", help: "cut to the end" },
      { keys: ["ctrl+y"], action: "yank", help: "put back what was cut" },
    ],
  },
  {
    title: "Anywhere",
    contexts: ["tree", "pager", "bookmarks", "confirm", ...PROMPTS],
    bindings: [
      { keys: ["escape"], action: "escape", help: "close a prompt, or cancel the value" },
      { keys: ["ctrl+c"], action: "interrupt", help: "the same; with nothing to cancel, quit" },
      { keys: ["L"], action: "log", help: "show traces and warnings", only: ["tree"] },
      { keys: ["?"], action: "help", help: "show this help", hint: ["help", 9], only: ["tree"] },
      { keys: ["ctrl+l"], action: "redraw", help: "redraw the screen" },
      { keys: ["ctrl+z"], action: "suspend", help: "suspend" },
      { keys: ["q"], action: "quit", help: "quit", only: ["tree"] },
    ],
  },
];
