import type { Bytes } from "../base/bytes.ts";
import type { Position } from "../base/sources.ts";
import type { SymbolId, SymbolTable } from "../base/symbols.ts";

/** A shape's names in Nix's order, which is by bytes, and the slot that each has in the shape. */
export interface Listing {
  readonly names: readonly Bytes[];
  readonly slots: readonly number[];
}

/**
 * A copy of the kind that `new Array(length)` gives. V8 has other kinds for literals and for arrays that were pushed to,
 * and throws away the optimised code of whatever meets a new kind.
 */
export function uniformInts(items: readonly number[]): number[] {
  const copy = new Array<number>(items.length);
  for (let i = 0; i < items.length; i++) copy[i] = items[i];
  return copy;
}

/** The positions of a shape whose names have none. */
export const NO_POSITIONS: readonly Position[] = uniformInts([]);

/** The names of a set and where each was defined, sorted by id. All sets made by one expression share one shape. */
export class Shape {
  private sorted: Listing | null = null;
  private bare: Shape | null = null;
  /** The last `left // this` and its shape: the same update tends to be applied to the same kind of set again. */
  lastLeft: Shape | null = null;
  lastMerged: Shape | null = null;

  constructor(
    readonly ids: readonly SymbolId[],
    private readonly positions: readonly Position[],
  ) {}

  /** The slot of a name, or -1. */
  slotOf(id: SymbolId): number {
    const ids = this.ids;
    let low = 0;
    // A binary search that adds by a mask where it would branch, since the processor cannot guess such a branch.
    for (let span = ids.length; span > 1; ) {
      const half = span >> 1;
      low += half & ((ids[low + half] - id - 1) >> 31);
      span -= half;
    }
    return low < ids.length && ids[low] === id ? low : -1;
  }

  get hasPositions(): boolean {
    return this.positions !== NO_POSITIONS;
  }

  withoutPositions(): Shape {
    if (this.positions === NO_POSITIONS) return this;
    this.bare ??= new Shape(this.ids, NO_POSITIONS);
    return this.bare;
  }

  positionAt(slot: number): Position {
    return this.positions === NO_POSITIONS ? 0 : this.positions[slot];
  }

  /** The names in the given slots, which must ascend. */
  pick(slots: readonly number[]): Shape {
    return new Shape(
      pickInts(this.ids, slots),
      this.positions === NO_POSITIONS ? NO_POSITIONS : pickInts(this.positions, slots),
    );
  }

  listing(symbols: SymbolTable): Listing {
    this.sorted ??= sortNames(this.ids, symbols);
    return this.sorted;
  }
}

/** The shape of a set that a builtin makes. The ids must ascend. */
export const shapeOf = (...ids: SymbolId[]): Shape => new Shape(uniformInts(ids), NO_POSITIONS);

const INSERTION_SORT_UP_TO = 12;

function sortNames(ids: readonly SymbolId[], symbols: SymbolTable): Listing {
  const slots = new Array<number>(ids.length);
  const prefixes = new Array<number>(ids.length);
  for (let i = 0; i < ids.length; i++) {
    slots[i] = i;
    prefixes[i] = symbols.prefix(ids[i]);
  }
  const isBefore = (a: number, b: number): boolean =>
    prefixes[a] === prefixes[b] ? symbols.isBefore(ids[a], ids[b]) : prefixes[a] < prefixes[b];
  sortSlots(slots, ids.length > INSERTION_SORT_UP_TO ? slots.slice() : slots, 0, ids.length, isBefore);
  const names = new Array<Bytes>(ids.length);
  for (let i = 0; i < ids.length; i++) names[i] = symbols.name(ids[slots[i]]);
  return { names, slots };
}

/** A merge sort of `target`, given a copy of it. `Array.sort` cannot inline its comparator. */
function sortSlots(
  target: number[],
  copy: number[],
  from: number,
  to: number,
  isBefore: (a: number, b: number) => boolean,
): void {
  if (to - from <= INSERTION_SORT_UP_TO) {
    for (let i = from + 1; i < to; i++) {
      const slot = target[i];
      let at = i;
      for (; at > from && isBefore(slot, target[at - 1]); at--) target[at] = target[at - 1];
      target[at] = slot;
    }
    return;
  }
  const middle = (from + to) >> 1;
  sortSlots(copy, target, from, middle, isBefore);
  sortSlots(copy, target, middle, to, isBefore);
  for (let i = from, left = from, right = middle; i < to; i++) {
    target[i] = left === middle || (right < to && isBefore(copy[right], copy[left])) ? copy[right++] : copy[left++];
  }
}

/** More than the length of any array, so an id and an index pack into one exact double. */
const INDEX_RANGE = 2 ** 26;
const NO_SLOTS: readonly number[] = uniformInts([]);
const FIRST_SLOT: readonly number[] = uniformInts([0]);

/** The indices of `ids` in the order of a shape. Of equal ids, only the first is kept. */
export function shapeOrder(ids: readonly SymbolId[]): readonly number[] {
  if (ids.length <= 1) return ids.length === 0 ? NO_SLOTS : FIRST_SLOT;
  const order = new Array<number>(ids.length);
  // A typed array sorts natively, several times faster than a comparator does.
  const size = ids.length > 24 ? unpackOrder(ids, packWithIndices(ids).sort(), order) : insertInOrder(ids, order);
  return size === order.length ? order : order.slice(0, size);
}

function packWithIndices(ids: readonly SymbolId[]): Float64Array {
  const packed = new Float64Array(ids.length);
  for (let i = 0; i < ids.length; i++) packed[i] = ids[i] * INDEX_RANGE + i;
  return packed;
}

/** Fills `order`, and says how far. */
function unpackOrder(ids: readonly SymbolId[], packed: Float64Array, order: number[]): number {
  let size = 0;
  for (let i = 0, last = -1; i < packed.length; i++) {
    const index = (packed[i] - Math.floor(packed[i] / INDEX_RANGE) * INDEX_RANGE) | 0;
    if (ids[index] !== last) order[size++] = index;
    last = ids[index];
  }
  return size;
}

function insertInOrder(ids: readonly SymbolId[], order: number[]): number {
  let size = 0;
  for (let i = 0; i < ids.length; i++) {
    let at = size;
    while (at > 0 && ids[order[at - 1]] > ids[i]) at--;
    if (at > 0 && ids[order[at - 1]] === ids[i]) continue;
    for (let j = size++; j > at; j--) order[j] = order[j - 1];
    order[at] = i;
  }
  return size;
}

export function pick<T>(items: readonly T[], indices: readonly number[]): T[] {
  const picked = new Array<T>(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = items[indices[i]];
  return picked;
}

/** `pick` for ids and positions. A function of its own, so that V8 keeps its arrays as small integers. */
export function pickInts(items: readonly number[], indices: readonly number[]): number[] {
  const picked = new Array<number>(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = items[indices[i]];
  return picked;
}
