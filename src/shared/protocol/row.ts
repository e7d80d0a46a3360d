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

export interface Marks {
  /** My files define something at or below it. */
  readonly isMine: boolean;
  /** Its `enable` is true. */
  readonly isEnabled: boolean;
}

/**
 * A set's names are packed into one string, so a million cross threads in one copy. They form up to three runs, each
 * sorted by bytes: those that come first, such as this machine's system; the usual ones; and those that come last,
 * such as removed options. `runs` holds where each ends.
 */
export type Children =
  | {
      readonly kind: "names";
      readonly count: number;
      readonly packed: string;
      readonly ends: Uint32Array;
      readonly runs: readonly number[];
    }
  /** With `indices`, only those items. */
  | { readonly kind: "items"; readonly count: number; readonly indices?: readonly number[] };

export function packNames(
  names: readonly string[],
  last: readonly string[] = [],
  first: readonly string[] = [],
): Children {
  const runOf = new Map([...last.map((name) => [name, 2] as const), ...first.map((name) => [name, 0] as const)]);
  const groups =
    runOf.size === 0 ? [names] : [0, 1, 2].map((run) => names.filter((name) => (runOf.get(name) ?? 1) === run));
  const sorted = groups.length === 1 ? names : groups.flat();
  const runs = groups.map((_, at) => groups.slice(0, at + 1).reduce((sum, { length }) => sum + length, 0));
  const ends = new Uint32Array(sorted.length);
  for (let at = 0, end = 0; at < sorted.length; at++) {
    end += sorted[at].length;
    ends[at] = end;
  }
  return { kind: "names", count: sorted.length, packed: sorted.join(""), ends, runs };
}

/** An attribute's name as bytes, or an item's index as digits. */
export function childName(children: Children, at: number): string {
  if (children.kind === "items") return String(children.indices?.[at] ?? at);
  return children.packed.slice(at === 0 ? 0 : children.ends[at - 1], children.ends[at]);
}

export const childStep = (children: Children, at: number): Step =>
  children.kind === "items" ? indexStep(children.indices?.[at] ?? at) : attrStep(childName(children, at));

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
  if (children.kind === "items") {
    if (step.kind !== "index") return -1;
    return children.indices?.indexOf(step.index) ?? (step.index < children.count ? step.index : -1);
  }
  if (step.kind !== "attr") return -1;
  return Math.max(...children.runs.map((end, run) => search(children, step.name, children.runs[run - 1] ?? 0, end)));
}
