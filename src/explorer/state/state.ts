// Everything that the explorer knows. It is never changed in place: `reduce` makes the next state from an event.

import type { SelectorForm } from "../../shared/protocol/copy.ts";
import type { Access, Answer, Job, Outcome, Question } from "../../shared/protocol/protocol.ts";
import type { Subject } from "../../shared/protocol/tree.ts";
import type { Hit, Progress, Results } from "../../shared/search/types.ts";
import { type Binding, ROOT, type Selector, type Step } from "../../shared/selectors/selector.ts";
import { Keymap } from "../keys/keymap.ts";
import type { Context } from "../keys/table.ts";
import type { Trail } from "../places/trail.ts";
import type { EditLine } from "../prompt/line.ts";
import type { Size } from "../terminal/device.ts";
import type { Input } from "../terminal/input.ts";
import { type Row, valueRoot } from "./row.ts";

/** A tree on screen. Zooming, an expression and a tree that is no value each lay a new view over the last. */
export interface View {
  readonly top: Row;
  readonly cursor: Row;
  /** The line of the tree pane that the cursor is on. The other rows are found by walking from it. */
  readonly line: number;
  readonly outer?: View;
}

export type PromptName = "filter" | "search" | "expression" | "argument";

interface Prompt {
  readonly line: EditLine;
  /** While earlier entries are being browsed: how far back, and what had been typed. */
  readonly recall?: { readonly back: number; readonly draft: string };
}

export interface FilterMode extends Prompt {
  readonly kind: "filter";
  /** Among the hits. */
  readonly chosen: number;
  /** Set where the worker finds rows at any depth of this tree, instead of the cursor's siblings being ranked. */
  readonly within?: Subject;
}

/** A question with a short answer, about the value at `selector`. */
export interface AskMode extends Prompt {
  readonly kind: "ask";
  readonly purpose: "trial" | "since" | "update";
  readonly selector: Selector;
  readonly mistake?: { readonly message: string };
}

export interface PagerMode {
  readonly kind: "pager";
  readonly page: Page;
  readonly scroll: number;
  /** The text that was looked for, and which of its hits is the current one. */
  readonly found?: { readonly query: string; readonly at: number };
}

/** Typing the text to look for. `pager` is as it was before. */
export interface FindMode extends Prompt {
  readonly kind: "find";
  readonly pager: PagerMode;
}

export interface CommandsMode extends Prompt {
  readonly kind: "commands";
  readonly chosen: number;
}

export interface SearchMode extends Prompt {
  readonly kind: "search";
  readonly results?: Results;
  /** Absent until the user moves: then the best hit is chosen, whichever that becomes. */
  readonly chosen?: Hit;
}

export interface ExpressionMode extends Prompt {
  readonly kind: "expression";
  /** The function that the expression is an argument for. */
  readonly applying?: Selector;
  readonly mistake?: { readonly message: string; readonly offset?: number };
  readonly menu?: Answer<"complete"> & { readonly chosen?: number };
}

export type PromptMode = FilterMode | SearchMode | ExpressionMode | AskMode | FindMode | CommandsMode;

export type Page = "value" | "help";

export type Mode =
  | { readonly kind: "tree" }
  | PromptMode
  | PagerMode
  | { readonly kind: "bookmarks"; readonly chosen: number }
  | { readonly kind: "confirm"; readonly drvPath: string; readonly wait: Wait; readonly behind: Mode };

export type Action = (state: State) => State;

/** An action that could not finish yet. It runs again, from its start, when its question is answered. */
export interface Wait {
  readonly action: Action;
  /** Absent when it waits for search results, or for time to pass. */
  readonly question?: Question;
  readonly access: Access;
  readonly since: number;
  /** What it is doing, for the message line. An action that says so goes on even if the user moves away. */
  readonly activity?: string;
  /** There is nowhere to move until it ends, so keys always wait for it. */
  readonly essential?: boolean;
  readonly onFailure?: (state: State, failure: Failure) => State;
}

export type Failure = Extract<Outcome, { status: "failed" }>;

export interface Known {
  readonly question: Question;
  readonly outcome: Outcome;
  /** It is still drawn, but asked again. */
  readonly stale: boolean;
  /** The evaluation that gave it. */
  readonly load: number;
}

/** Many rows on their way to being unfolded, breadth first. */
export interface Unfolding {
  /** With `isPlain`, the worker has said that the row may be gone into. */
  readonly pending: readonly { readonly row: Row; readonly isPlain: boolean }[];
  /** Of the row where it began. */
  readonly depth: number;
  /** How many rows it has brought out. */
  readonly count: number;
  /** Whether a bound left something folded. */
  readonly isCut: boolean;
}

export interface Wanted extends Job {
  readonly since: number;
}

export interface Message {
  readonly text: string;
  readonly tone: "plain" | "good" | "warning" | "error";
}

/** What only the world outside the state can do. */
export type Effect =
  /** `notes` say what the text lacks. */
  | { readonly kind: "copy"; readonly text: string; readonly notes: readonly string[] }
  | { readonly kind: "edit"; readonly file: string; readonly line: number }
  | { readonly kind: "remember"; readonly prompt: PromptName; readonly text: string }
  | { readonly kind: "bookmark"; readonly selector: Selector; readonly isSet: boolean }
  | { readonly kind: "readPlaces" }
  | { readonly kind: "abort" }
  | { readonly kind: "suspend" }
  | { readonly kind: "redraw" };

export interface Exit {
  readonly status: number;
  readonly stdout?: string;
  readonly stderr?: string;
}

export interface SavedPlaces {
  readonly bookmarks: readonly Selector[];
  /** Oldest first. */
  readonly history: Readonly<Record<PromptName, readonly string[]>>;
}

export interface State extends SavedPlaces {
  readonly size: Size;
  /** Milliseconds, as of the latest event. */
  readonly now: number;
  readonly title: string;
  /** The form that `P` prints. */
  readonly printedForm: SelectorForm;
  readonly keymap: Keymap;
  /** What a flake says of itself. */
  readonly about?: string;

  readonly mode: Mode;
  readonly view: View;
  /** Keys of the rows that are unfolded. */
  readonly open: ReadonlySet<string>;
  /** By a function's row key, the applications that are listed as its last children. */
  readonly applied: ReadonlyMap<string, readonly Step[]>;
  readonly bindings: readonly Binding[];
  readonly trail: Trail<Selector>;
  /** How far the detail pane is scrolled, and for which row. */
  readonly detailScroll: { readonly key: string; readonly by: number };
  readonly lastFilter?: { readonly parent: Row; readonly query: string; readonly within?: Subject };
  /** The first of two values to compare. */
  readonly marked?: Selector;
  /** Whether the tree is narrowed to what the user's files set. */
  readonly onlyMine: boolean;
  /** The rows that were unfolded before it was narrowed. */
  readonly openBefore?: ReadonlySet<string>;
  readonly unfolding?: Unfolding;

  /** Which evaluation of the target is shown. */
  readonly load: number;
  readonly loadsStarted: number;
  /** By question key, oldest first. */
  readonly known: ReadonlyMap<string, Known>;
  /** By question key, what the worker should be doing. */
  readonly wanted: ReadonlyMap<string, Wanted>;
  /** Keys of the rows that the last reload changed. */
  readonly changed: ReadonlySet<string>;
  /** Why the last reload was not taken. */
  readonly brokenEdit?: Failure;

  /** The first key of a pair such as `yp`. */
  readonly prefix?: string;
  /** Keys typed meanwhile stay in `queue`. */
  readonly waiting?: Wait;
  readonly queue: readonly Input[];
  /** Waits that hold up no keys. */
  readonly background: readonly Wait[];

  readonly message?: Message;
  /** Of a download or a build. */
  readonly progress?: string;
  readonly searchProgress?: Progress;
  /** Distinct traces and warnings, oldest first. */
  readonly log: readonly string[];
  readonly unreadLog: number;
  /** Failures that belong to no value, and so are not known to the worker's log: of a reload, of the worker itself. */
  readonly mishaps: readonly string[];

  readonly effects: readonly Effect[];
  readonly exit?: Exit;
}

export const TREE: Mode = { kind: "tree" };

export function initialState(
  given: Pick<State, "size" | "now" | "title" | "printedForm" | "trail"> & Partial<Pick<State, "keymap">> & SavedPlaces,
): State {
  const root = valueRoot(ROOT);
  return {
    keymap: new Keymap(),
    ...given,
    mode: TREE,
    view: { top: root, cursor: root, line: 0 },
    open: new Set(),
    applied: new Map(),
    bindings: [],
    onlyMine: false,
    detailScroll: { key: "", by: 0 },
    load: 0,
    loadsStarted: 0,
    known: new Map(),
    wanted: new Map(),
    changed: new Set(),
    queue: [],
    background: [],
    log: [],
    unreadLog: 0,
    mishaps: [],
    effects: [],
  };
}

export const say = (state: State, text: string, tone: Message["tone"] = "plain"): State => ({
  ...state,
  message: { text, tone },
});

export const emit = (state: State, effect: Effect): State => ({ ...state, effects: [...state.effects, effect] });

export const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));

/** The full-screen page that is shown, also while text is being looked for in it. */
export const pagerOf = ({ mode }: State): PagerMode | undefined =>
  mode.kind === "find" ? mode.pager : mode.kind === "pager" ? mode : undefined;

export const contextOf = ({ mode }: State): Context =>
  mode.kind === "pager" && mode.page === "help" ? "help" : mode.kind;
