// What the tree needs to draw a value and list its children, as plain data.
import { attrStep, indexStep, type Step } from "../selectors/selector.ts";

export type ValueKind =
  | "set"
  | "list"
  | "derivation"
  | "option"
  | "retired"
  | "function"
  | "string"
  | "path"
  | "int"
  | "float"
  | "bool"
  | "null"
  | "error";

export interface Preview {
  readonly kind: ValueKind;
  /** One escaped line of bounded length. */
  readonly text: string;
  /** How many children it opens to. */
  readonly size: number;
  /** A function, or a set with `__functor`. */
  readonly callable: boolean;
  /** Differs when what the row stands for changed, even past the end of `text`. */
  readonly fingerprint: string;
}

/**
 * A set's names are packed into one string, so a million cross threads in one copy. They are sorted by bytes, except
 * that the names of removed and renamed options form a second sorted run, from `retiredFrom` on.
 */
export type Children =
  | {
      readonly kind: "names";
      readonly count: number;
      readonly packed: string;
      readonly ends: Uint32Array;
      readonly retiredFrom: number;
    }
  | { readonly kind: "items"; readonly count: number };

export function packNames(names: readonly string[], retired: readonly string[] = []): Children {
  const isRetired = new Set(retired);
  const sorted =
    retired.length === 0
      ? names
      : [...names.filter((name) => !isRetired.has(name)), ...names.filter((name) => isRetired.has(name))];
  const retiredFrom = sorted.findLastIndex((name) => !isRetired.has(name)) + 1;
  const ends = new Uint32Array(sorted.length);
  for (let at = 0, end = 0; at < sorted.length; at++) {
    end += sorted[at].length;
    ends[at] = end;
  }
  return { kind: "names", count: sorted.length, packed: sorted.join(""), ends, retiredFrom };
}

/** An attribute's name as bytes, or an item's index as digits. */
export function childName(children: Children, at: number): string {
  if (children.kind === "items") return String(at);
  return children.packed.slice(at === 0 ? 0 : children.ends[at - 1], children.ends[at]);
}

export const childStep = (children: Children, at: number): Step =>
  children.kind === "items" ? indexStep(at) : attrStep(childName(children, at));

function search(children: Children, wanted: string, from: number, to: number): number {
  for (let low = from, high = to; low < high; ) {
    const middle = (low + high) >>> 1;
    const name = childName(children, middle);
    if (name === wanted) return middle;
    if (name < wanted) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** Where `step` is among the children, or -1. */
export function childPosition(children: Children, step: Step): number {
  if (children.kind === "items") return step.kind === "index" && step.index < children.count ? step.index : -1;
  if (step.kind !== "attr") return -1;
  const { retiredFrom, count } = children;
  return Math.max(search(children, step.name, 0, retiredFrom), search(children, step.name, retiredFrom, count));
}
