// What the UI thread and the evaluation worker say to each other.
//
// The UI sends the whole list of what it wants to know, again whenever the list changes; a job that is left out is
// thereby cancelled. Every question is self-contained, so a fresh worker can take over from a dead one.

import type { Written } from "../selectors/format.ts";
import { type Binding, type Selector, type Step, selectorKey } from "../selectors/selector.ts";
import type { Card } from "./card.ts";
import type { Exported, ExportFormat, SelectorForm } from "./copy.ts";
import type { ArgumentName, Completion, PromptContext, Resolution } from "./prompt.ts";
import type { Children, Marks, Preview } from "./row.ts";
import type { TargetSpec } from "./target.ts";
import type { Subject, TreeAddress, TreeHit, TreeListing } from "./tree.ts";

interface Opened {
  /** From the root to the value that the target names; for `--nixos`, from the system to its `config`. */
  readonly start: readonly Step[];
  /** A flake's description. */
  readonly about?: string;
  /** The rows that show what the target offers. */
  readonly unfold?: readonly Selector[];
}

type At = { readonly selector: Selector };
/** With `onlyMine`, a set has only the children at or below which the user's files define something. */
type Narrowed = { readonly onlyMine?: true };
type Typed = {
  readonly text: string;
  readonly bindings: readonly Binding[];
  readonly applying?: Selector;
  readonly context?: PromptContext;
};

/** For each kind of question, what it carries and what answers it. */
interface Exchanges {
  open: [unknown, Opened];
  /** Opens the target afresh as load number `load`. Fails where the edit broke the way to `selector`. */
  reload: [At & { readonly load: number; readonly inSight: readonly Selector[] }, Opened];
  preview: [At, Preview];
  /** Whether a reload changed any part of the value that had been evaluated before it. */
  changed: [At, boolean];
  children: [At & Narrowed, Children];
  card: [At & { readonly stage: number; readonly full: boolean }, Card];
  nearest: [At, Selector];
  counterpart: [At, Selector | undefined];
  arguments: [At, readonly ArgumentName[]];
  write: [At & { readonly form: SelectorForm }, Written];
  export: [At & { readonly format: ExportFormat }, Exported];
  resolve: [Typed, Resolution];
  complete: [Typed & { readonly caret: number }, Completion];
  marks: [At, Marks];
  /** What each item of a list is called. */
  itemNames: [At, readonly string[]];
  /** Whether `E` goes into the value. */
  unfoldable: [At & Narrowed, boolean];
  tree: [TreeAddress, TreeListing];
  treeCard: [TreeAddress & { readonly full: boolean }, Card];
  treeFind: [{ readonly subject: Subject; readonly query: string }, readonly TreeHit[]];
}

export type Kind = keyof Exchanges;
export type Question<K extends Kind = Kind> = { [Each in K]: { readonly kind: Each } & Exchanges[Each][0] }[K];
export type Answer<K extends Kind = Kind> = Exchanges[K][1];

/** Equal for equal questions. The frequent ones avoid serialising their selector twice. */
export function questionKey(question: Question): string {
  const { kind } = question;
  if (kind === "children") return `children${question.onlyMine ? " of mine" : ""}${selectorKey(question.selector)}`;
  return kind === "preview" || kind === "changed" || kind === "marks"
    ? kind + selectorKey(question.selector)
    : JSON.stringify(question);
}

/** What a job may do besides evaluating. Each level includes those before it. */
export type Access = "none" | "download" | "build";

export type Outcome =
  | { readonly status: "done"; readonly answer: Answer }
  /** What a long job has found so far; it goes on. */
  | { readonly status: "partial"; readonly answer: Answer }
  /** The answer from before a change. It may be drawn, marked as such, and never used; the job goes on. */
  | { readonly status: "stale"; readonly answer: Answer }
  /** `message` is one line; `report` is the error in Nix's shape, with its trace. */
  | { readonly status: "failed"; readonly message: string; readonly report: string }
  | { readonly status: "needs"; readonly access: "download" | "build"; readonly subject: string }
  | { readonly status: "cancelled"; readonly answer?: Answer };

export interface Job {
  readonly question: Question;
  readonly access: Access;
  /** The user is looking at it or waiting for it. */
  readonly urgent: boolean;
}

export interface NumberedJob extends Job {
  readonly id: number;
}

export interface ToWorker {
  /** Which evaluation of the target the jobs are about; each reload has a new number. */
  readonly load: number;
  readonly jobs: readonly NumberedJob[];
  /** Also stop the downloads and builds in progress. */
  readonly abort: boolean;
}

export type Notice =
  | { readonly kind: "log"; readonly lines: readonly string[] }
  | { readonly kind: "progress"; readonly line: string | undefined }
  /** An answer on screen no longer holds. */
  | { readonly kind: "filesChanged" }
  | { readonly kind: "read"; readonly files: readonly string[] };

export type FromWorker = { readonly kind: "outcome"; readonly id: number; readonly outcome: Outcome } | Notice;

/**
 * Places in the shared array, which lets the threads see each other while the worker's event loop is busy.
 * `unsaved` is not 0 while the worker has answers to write to disk.
 */
export const SIGNAL = { sent: 0, received: 1, running: 2, unsaved: 3 } as const;

export interface WorkerSetup {
  readonly spec: TargetSpec;
  readonly showTrace: boolean;
  readonly reportReads: boolean;
  readonly signals: Int32Array;
}

export type WorkerEvent =
  | { readonly kind: "outcome"; readonly load: number; readonly question: Question; readonly outcome: Outcome }
  | { readonly kind: "restarted"; readonly reason: string }
  | Notice;
