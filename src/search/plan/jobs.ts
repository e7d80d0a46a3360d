// Between the indexer and its crawlers.

import type { SearchRoot } from "../../shared/search/types.ts";
import type { Key, Listing, Report } from "../index/findings.ts";
import type { Part } from "../storage/parts.ts";

/** Some children of one folder, to be described. */
export interface Task {
  readonly path: readonly Key[];
  readonly places: readonly number[];
  readonly keys: readonly Key[];
  /** The processor time that one child may take. */
  readonly sliceMs: number;
  readonly isLastTry: boolean;
  /** The task ends early once it has used this much work. */
  readonly allowance: number;
}

/** A crawler answers an empty job with the root's listing. */
export type Job = readonly Task[];

export interface Assignment {
  readonly root: SearchRoot;
  readonly showTrace: boolean;
  readonly spareBytes: number;
}

export interface Outcome {
  readonly kind: "outcome";
  readonly root?: Listing;
  /** One for each task, about as many of its first children as there was time for. */
  readonly reports: readonly Report[];
  /** What each task took, in polls of the evaluator: unlike time, that is the same on every machine. */
  readonly work: readonly number[];
  /** What was read for it. */
  readonly part: Part;
}

export type FromCrawler =
  | Outcome
  | { readonly kind: "fetching"; readonly line: string | undefined }
  /** The root cannot be opened. The text is the whole error, as Nix shows one. */
  | { readonly kind: "failure"; readonly text: string };
