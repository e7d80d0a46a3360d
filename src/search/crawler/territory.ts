// What a crawler holds for each folder of the index.
import type { Meter } from "../../runtime/meter.ts";
import type { Scope } from "../../target/scope.ts";
import type { Finding, Key, Listing } from "../index/findings.ts";

export interface Tools {
  readonly scope: Scope;
  readonly meter: Meter;
}

export interface Child {
  readonly finding: Finding;
  /** The folder that the child is, if it is one. */
  readonly inner?: Territory;
}

export interface Territory {
  readonly isAmongPackages: boolean;
  list(): Omit<Listing, "shape" | "keys"> & { readonly keys: readonly Key[] | number };
  child(key: Key): Child;
}
