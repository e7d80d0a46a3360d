// Every key, what it does and how it is explained. The help screen, the hints and the manual's table come from here.
// The table names its actions; ../actions/actions.ts says what they are.

export type Context = "tree" | "filter" | "search" | "expression" | "pager" | "bookmarks" | "confirm";

/** One line of the help. */
export interface Entry<Name extends string = ActionName> {
  /** By action, its keys as `InputDecoder` names them; "y p" is one key after another. */
  readonly keys: Partial<Record<Name, readonly string[]>>;
  /** Short, so that the tree's keys fit one screen of 80x24. */
  readonly help: string;
  /** For the line of hints: a word or two about the first key, and its rank there. */
  readonly hint?: readonly [text: string, rank: number];
  /** Where it works, if that is not its section's contexts. */
  readonly only?: readonly Context[];
}

export interface Section<Name extends string = ActionName> {
  readonly title: string;
  readonly contexts: readonly Context[];
  readonly entries: readonly Entry<Name>[];
}

const PROMPTS: readonly Context[] = ["filter", "search", "expression"];

const SECTIONS = [
  {
    title: "Move",
    contexts: ["tree"],
    entries: [
      { keys: { down: ["j", "down"], up: ["k", "up"] }, help: "next, previous row" },
      { keys: { nextSibling: ["J"], previousSibling: ["K"] }, help: "next, previous sibling" },
      { keys: { first: ["g", "home"], last: ["G", "end"] }, help: "first, last row" },
      { keys: { halfPageDown: ["ctrl+d"], halfPageUp: ["ctrl+u"] }, help: "half a page down, up" },
      { keys: { pageDown: ["ctrl+f", "pagedown"], pageUp: ["ctrl+b", "pageup"] }, help: "a page down, up" },
    ],
  },
  {
    title: "Open",
    contexts: ["tree"],
    entries: [
      { keys: { open: ["l", "right"] }, help: "open and step in" },
      { keys: { close: ["h", "left"] }, help: "close, or go to parent" },
      { keys: { toggle: [" "] }, help: "fold without moving" },
      { keys: { zoomIn: ["enter"] }, help: "zoom in, or read in full" },
      { keys: { zoomOut: ["backspace"] }, help: "zoom out", hint: ["out", 7] },
      { keys: { details: ["tab"] }, help: "details, full screen" },
      { keys: { detailDown: ["ctrl+e"], detailUp: ["ctrl+y"] }, help: "scroll details down, up" },
    ],
  },
  {
    title: "Find",
    contexts: ["tree"],
    entries: [
      { keys: { filter: ["/"] }, help: "filter the siblings", hint: ["filter", 2] },
      { keys: { nextHit: ["n"], previousHit: ["N"] }, help: "next, previous filter hit" },
      { keys: { search: ["ctrl+p"] }, help: "search everything", hint: ["search", 3] },
      { keys: { expression: [":"] }, help: "go to path or expression", hint: ["go to", 4] },
      { keys: { back: ["["], forward: ["]"] }, help: "back, forward" },
      { keys: { bookmark: ["m"], bookmarks: ["'"] }, help: "bookmark, list bookmarks" },
    ],
  },
  {
    title: "Copy",
    contexts: ["tree", "pager"],
    entries: [
      { keys: { copyRfc: ["y p"] }, help: "selector: xs.[0].a", hint: ["path", 1] },
      { keys: { copyNix: ["y n"] }, help: "selector for stock Nix", hint: ["nix", 1] },
      { keys: { copyAttr: ["y a"] }, help: "selector for -A: xs.0.a", hint: ["-A", 1] },
      { keys: { copyCommand: ["y c"] }, help: "shell command for Nix", hint: ["command", 1] },
      { keys: { copyValue: ["y y"] }, help: "value as Nix", hint: ["value", 1] },
      { keys: { copyJson: ["y j"] }, help: "value as JSON", hint: ["json", 1] },
      { keys: { copyRaw: ["y s"] }, help: "a string's raw text", hint: ["string", 1] },
      { keys: { copyName: ["y k"] }, help: "name", hint: ["name", 1] },
      { keys: { print: ["P"] }, help: "print selector and quit" },
    ],
  },
  {
    title: "Work",
    contexts: ["tree"],
    entries: [
      { keys: { apply: ["a"] }, help: "apply the function", hint: ["apply", 5] },
      { keys: { diff: ["d"] }, help: "mark, then diff with mark", hint: ["compare", 6] },
      { keys: { counterpart: ["o"] }, help: "config.x or options.x", hint: ["config/options", 6] },
      { keys: { edit: ["e"] }, help: "edit the definition", only: ["tree", "pager"] },
      { keys: { reload: ["r"] }, help: "reload" },
      { keys: { log: ["L"] }, help: "traces and warnings" },
    ],
  },
  {
    title: "General",
    contexts: ["tree", "pager", "bookmarks", ...PROMPTS],
    entries: [
      { keys: { escape: ["escape"], interrupt: ["ctrl+c"] }, help: "cancel; if idle, ^c quits" },
      { keys: { suspend: ["ctrl+z"], redraw: ["ctrl+l"] }, help: "suspend, redraw" },
      { keys: { help: ["?"], quit: ["q"] }, help: "help, quit", hint: ["help", 9], only: ["tree"] },
    ],
  },
  {
    title: "Among the hits of / and ^p",
    contexts: ["filter", "search"],
    entries: [
      {
        keys: { chooseNext: ["down", "ctrl+n", "tab"], choosePrevious: ["up", "ctrl+p", "shift+tab"] },
        help: "next, previous hit",
      },
      { keys: { chooseNextPage: ["pagedown"], choosePreviousPage: ["pageup"] }, help: "a page down, up" },
      { keys: { copyHit: ["ctrl+y"] }, help: "copy a search hit's path", hint: ["copy", 2], only: ["search"] },
    ],
  },
  {
    title: "After : and a",
    contexts: ["expression"],
    entries: [
      {
        keys: { complete: ["tab"], completeBack: ["shift+tab"] },
        help: "complete; next, previous",
        hint: ["complete", 2],
      },
      { keys: { older: ["up", "ctrl+p"], newer: ["down", "ctrl+n"] }, help: "older, newer history" },
    ],
  },
  {
    title: "At any prompt",
    contexts: PROMPTS,
    entries: [
      { keys: { accept: ["enter"] }, help: "accept", hint: ["go", 1] },
      { keys: { older: ["ctrl+r"], newer: ["ctrl+s"] }, help: "older, newer history" },
      { keys: { charLeft: ["left", "ctrl+b"], charRight: ["right", "ctrl+f"] }, help: "a character left, right" },
      {
        keys: { wordLeft: ["alt+b", "ctrl+left", "alt+left"], wordRight: ["alt+f", "ctrl+right", "alt+right"] },
        help: "a word left, right",
      },
      { keys: { lineStart: ["ctrl+a", "home"], lineEnd: ["ctrl+e", "end"] }, help: "start, end of the line" },
      { keys: { deleteLeft: ["backspace"] }, help: "delete leftwards" },
      { keys: { deleteRight: ["delete", "ctrl+d"] }, help: "delete rightwards" },
      { keys: { killWordLeft: ["ctrl+w", "alt+backspace"], killWordRight: ["alt+d"] }, help: "cut a word left, right" },
      { keys: { killToStart: ["ctrl+u"], killToEnd: ["ctrl+k"] }, help: "cut to the start, end" },
      { keys: { yank: ["ctrl+y"] }, help: "put back what was cut" },
    ],
  },
  {
    title: "On a full-screen page",
    contexts: ["pager"],
    entries: [
      { keys: { lineDown: ["j", "down"], lineUp: ["k", "up"] }, help: "a line down, up" },
      { keys: { textHalfDown: ["ctrl+d"], textHalfUp: ["ctrl+u"] }, help: "half a page down, up" },
      {
        keys: { textPageDown: [" ", "ctrl+f", "pagedown"], textPageUp: ["b", "ctrl+b", "pageup"] },
        help: "a page down, up",
        hint: ["more", 2],
      },
      { keys: { textStart: ["g", "home"], textEnd: ["G", "end"] }, help: "start, end" },
      {
        keys: { leave: ["q", "h", "left", "enter", "backspace", "tab", "?", "L"] },
        help: "back to the tree",
        hint: ["back", 9],
      },
    ],
  },
  {
    title: "In the bookmarks",
    contexts: ["bookmarks"],
    entries: [
      { keys: { chooseNext: ["j", "down"], choosePrevious: ["k", "up"] }, help: "next, previous" },
      { keys: { openBookmark: ["enter", "l", "right"] }, help: "go there", hint: ["go", 1] },
      { keys: { deleteBookmark: ["x", "delete"] }, help: "remove it", hint: ["remove", 2] },
      { keys: { leave: ["q", "'"] }, help: "back to the tree", hint: ["back", 9] },
    ],
  },
  {
    title: "Before a build",
    contexts: ["confirm"],
    entries: [
      { keys: { allowBuild: ["y"] }, help: "build it with Nix", hint: ["build", 1] },
      { keys: { refuseBuild: ["n", "escape", "ctrl+c", "q"] }, help: "build nothing", hint: ["don't", 2] },
    ],
  },
] as const satisfies readonly Section<string>[];

type NamesIn<Each> = Each extends { readonly keys: infer Keys } ? keyof Keys : never;

export type ActionName = NamesIn<(typeof SECTIONS)[number]["entries"][number]>;

/** Where a key is bound twice, the first binding counts. */
export const KEY_TABLE: readonly Section[] = SECTIONS;
