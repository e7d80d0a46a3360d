/**
 * A string's context names the store objects that it was made from. Joining two contexts only links them, so building
 * a string costs the same with context as without; duplicates are dropped when someone asks for the elements.
 */

import type { Bytes } from "./bytes.ts";

export class ContextElement {
  lastWalk = 0;

  constructor(
    /** A plain store path; a derivation with all that it needs, as `drvPath` has; or one output of a derivation. */
    readonly kind: "path" | "allOutputs" | "output",
    readonly path: Bytes,
    readonly output: Bytes = "",
  ) {}

  /** Nix's spelling of the element. Equal elements have equal keys. */
  get key(): Bytes {
    if (this.kind === "output") return `!${this.output}!${this.path}`;
    return this.kind === "path" ? this.path : `=${this.path}`;
  }
}

class ContextUnion {
  lastWalk = 0;

  constructor(
    readonly left: Context,
    readonly right: Context,
  ) {}
}

export type Context = ContextElement | ContextUnion;

export class ContextString {
  constructor(
    readonly text: Bytes,
    readonly context: Context,
  ) {}
}

export function joinContexts(left: Context | null, right: Context | null): Context | null {
  if (left === null || left === right) return right;
  return right === null ? left : new ContextUnion(left, right);
}

/** A walk marks what it has met with its own number, which is several times cheaper than keeping a set. */
let walks = 0;

/** Each element object once. Two of them may still have the same key. */
export function contextLeaves(context: Context | null): ContextElement[] {
  const leaves: ContextElement[] = [];
  const walk = ++walks;
  const pending = context === null ? [] : [context];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (next.lastWalk === walk) continue;
    next.lastWalk = walk;
    if (next instanceof ContextElement) leaves.push(next);
    else pending.push(next.right, next.left);
  }
  return leaves;
}

/** The distinct elements, sorted by key. */
export function contextElements(context: Context | null): ContextElement[] {
  const byKey = new Map(contextLeaves(context).map((element) => [element.key, element]));
  return [...byKey].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, element]) => element);
}
