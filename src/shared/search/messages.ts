// Between the client and the search thread.
import type { Selector } from "../selectors/selector.ts";
import type { Progress, Results, SearchRoot } from "./types.ts";

export interface ThreadData {
  readonly root: SearchRoot;
  readonly knownNames: readonly string[];
}

export interface Query {
  readonly kind: "query";
  readonly text: string;
  readonly limit: number;
  /** Where the cursor is. */
  readonly near: Selector;
}

export type ToThread = Query | { readonly kind: "stop" };

export type FromThread =
  /** Each query gets one answer. */
  | { readonly kind: "answer"; readonly results: Results }
  /** The last query again, after the index has grown. */
  | { readonly kind: "update"; readonly results: Results }
  | { readonly kind: "progress"; readonly progress: Progress };
