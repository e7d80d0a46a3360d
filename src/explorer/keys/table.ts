// Every key, what it does and how it is explained. The help screen, the hints and the manual's table come from here.
// The table names its actions; ../actions/actions.ts says what they are.

export type Context = (typeof PROMPTS)[number] | "tree" | "pager" | "help" | "bookmarks" | "confirm";

/** One line of the help. */
export interface Entry<Name extends string = ActionName> {
  /** By action, its keys as `InputDecoder` names them; "y p" is one key after another. */
  readonly keys: Partial<Record<Name, readonly string[]>>;
  /** Short, so that the tree's keys fit one screen of 80x24. */
  readonly help: string;
  /** Where it works, if that is not its section's contexts. */
  readonly only?: readonly Context[];
}

export interface Section<Name extends string = ActionName> {
  readonly title: string;
  readonly contexts: readonly Context[];
  readonly entries: readonly Entry<Name>[];
}

export const PROMPTS = ["filter", "search", "expression", "ask", "find", "commands"] as const;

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
      { keys: { open: ["l", "right"], close: ["h", "left"] }, help: "step in; close, step out" },
      { keys: { toggle: [" "] }, help: "fold without moving" },
      { keys: { unfoldAll: ["E"], foldAll: ["C"] }, help: "unfold below, fold all" },
      { keys: { zoomIn: ["enter"] }, help: "zoom in, or read in full" },
      { keys: { zoomOut: ["backspace"] }, help: "zoom out" },
      { keys: { details: ["tab"] }, help: "details, full screen" },
      { keys: { detailDown: ["ctrl+e"], detailUp: ["ctrl+y"] }, help: "scroll details down, up" },
    ],
  },
  {
    title: "Find",
    contexts: ["tree"],
    entries: [
      { keys: { filter: ["/"], nextHit: ["n"], previousHit: ["N"] }, help: "filter; next, previous" },
      { keys: { search: ["ctrl+p"] }, help: "search everything" },
      { keys: { expression: [":"] }, help: "go to path or expression" },
      { keys: { back: ["["], forward: ["]"] }, help: "back, forward" },
      { keys: { bookmark: ["m"], bookmarks: ["'"] }, help: "bookmark, list bookmarks" },
      { keys: { mine: ["M"] }, help: "only what I set, and back" },
    ],
  },
  {
    title: "Ask and compare",
    contexts: ["tree"],
    entries: [
      { keys: { why: ["w"], dependencies: ["D"] }, help: "why, dependencies" },
      { keys: { tryValue: ["t"], diff: ["d"] }, help: "try a value, compare two" },
      { keys: { since: ["S"], update: ["U"], overlays: ["O"] }, help: "commit, update, overlays" },
      { keys: { log: ["L"], profile: ["T"] }, help: "warnings, time spent" },
    ],
  },
  {
    title: "Copy",
    contexts: ["tree", "pager"],
    entries: [
      { keys: { copyRfc: ["y p"], copyNix: ["y n"] }, help: "selector; for stock Nix" },
      { keys: { copyAttr: ["y a"], copyCommand: ["y c"] }, help: "for -A; as a Nix command" },
      { keys: { copyValue: ["y y"], copyJson: ["y j"] }, help: "value as Nix, as JSON" },
      { keys: { copyRaw: ["y s"], copyName: ["y k"] }, help: "a string's text, name" },
      { keys: { print: ["P"] }, help: "print selector and quit" },
    ],
  },
  {
    title: "Work",
    contexts: ["tree"],
    entries: [
      { keys: { apply: ["a"] }, help: "apply the function" },
      { keys: { counterpart: ["o"] }, help: "config.x or options.x" },
      { keys: { edit: ["e"] }, help: "edit the definition", only: ["tree", "pager"] },
      { keys: { reload: ["r"] }, help: "reload" },
    ],
  },
  {
    title: "General",
    contexts: ["tree", "pager", "help", "bookmarks", ...PROMPTS],
    entries: [
      { keys: { escape: ["escape"], interrupt: ["ctrl+c"] }, help: "cancel; cancel or quit" },
      { keys: { suspend: ["ctrl+z"], redraw: ["ctrl+l"] }, help: "suspend, redraw" },
      { keys: { help: ["?"], quit: ["q"] }, help: "help, quit", only: ["tree"] },
    ],
  },
  {
    title: "Among hits",
    contexts: ["filter", "search", "commands"],
    entries: [
      {
        keys: { chooseNext: ["down", "ctrl+n", "tab"], choosePrevious: ["up", "ctrl+p", "shift+tab"] },
        help: "next, previous hit",
      },
      { keys: { chooseNextPage: ["pagedown"], choosePreviousPage: ["pageup"] }, help: "a page down, up" },
      { keys: { copyHit: ["ctrl+y"] }, help: "copy a search hit's path", only: ["search"] },
    ],
  },
  {
    title: "In an expression",
    contexts: ["expression"],
    entries: [
      {
        keys: { complete: ["tab"], completeBack: ["shift+tab"] },
        help: "complete; next, previous",
      },
      { keys: { older: ["up", "ctrl+p"], newer: ["down", "ctrl+n"] }, help: "older, newer history" },
    ],
  },
  {
    title: "At any prompt",
    contexts: PROMPTS,
    entries: [
      { keys: { accept: ["enter"] }, help: "accept" },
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
    contexts: ["pager", "help"],
    entries: [
      { keys: { lineDown: ["j", "down"], lineUp: ["k", "up"] }, help: "a line down, up" },
      { keys: { textHalfDown: ["ctrl+d"], textHalfUp: ["ctrl+u"] }, help: "half a page down, up" },
      {
        keys: { textPageDown: [" ", "ctrl+f", "pagedown"], textPageUp: ["b", "ctrl+b", "pageup"] },
        help: "a page down, up",
      },
      { keys: { textStart: ["g", "home"], textEnd: ["G", "end"] }, help: "start, end" },
      { keys: { filter: ["/"], nextHit: ["n"], previousHit: ["N"] }, help: "find; next, previous" },
      { keys: { leave: ["q", "h", "left", "enter", "backspace", "tab", "?"] }, help: "back to the tree" },
    ],
  },
  {
    title: "In the bookmarks",
    contexts: ["bookmarks"],
    entries: [
      { keys: { chooseNext: ["j", "down"], choosePrevious: ["k", "up"] }, help: "next, previous" },
      { keys: { openBookmark: ["enter", "l", "right"] }, help: "go there" },
      { keys: { deleteBookmark: ["x", "delete"] }, help: "remove it" },
      { keys: { leave: ["q", "'"] }, help: "back to the tree" },
    ],
  },
  {
    title: "Before a build",
    contexts: ["confirm"],
    entries: [
      { keys: { allowBuild: ["y"] }, help: "build it with Nix" },
      { keys: { refuseBuild: ["n", "escape", "ctrl+c", "q"] }, help: "build nothing" },
    ],
  },
] as const satisfies readonly Section<string>[];

type NamesIn<Each> = Each extends { readonly keys: infer Keys } ? keyof Keys : never;

export type ActionName = NamesIn<(typeof SECTIONS)[number]["entries"][number]>;

/** The defaults. Where a key is bound twice, the first binding counts. */
export const KEY_TABLE: readonly Section[] = SECTIONS;
