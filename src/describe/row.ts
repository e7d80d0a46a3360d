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

/** A set's names are sorted by bytes and packed into one string, so a million cross threads in one copy. */
export type Children =
  | { readonly kind: "names"; readonly count: number; readonly packed: string; readonly ends: Uint32Array }
  | { readonly kind: "items"; readonly count: number };

export function packNames(sorted: readonly string[]): Children {
  const ends = new Uint32Array(sorted.length);
  for (let at = 0, end = 0; at < sorted.length; at++) {
    end += sorted[at].length;
    ends[at] = end;
  }
  return { kind: "names", count: sorted.length, packed: sorted.join(""), ends };
}

/** An attribute's name as bytes, or an item's index as digits. */
export function childName(children: Children, at: number): string {
  if (children.kind === "items") return String(at);
  return children.packed.slice(at === 0 ? 0 : children.ends[at - 1], children.ends[at]);
}

export const childStep = (children: Children, at: number): Step =>
  children.kind === "items" ? indexStep(at) : attrStep(childName(children, at));

/** Where `step` is among the children, or -1. */
export function childPosition(children: Children, step: Step): number {
  if (children.kind === "items") return step.kind === "index" && step.index < children.count ? step.index : -1;
  if (step.kind !== "attr") return -1;
  for (let low = 0, high = children.count; low < high; ) {
    const middle = (low + high) >>> 1;
    const name = childName(children, middle);
    if (name === step.name) return middle;
    if (name < step.name) low = middle + 1;
    else high = middle;
  }
  return -1;
}
