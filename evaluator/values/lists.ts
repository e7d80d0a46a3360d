/** A list is an array, except that `++` on long lists makes a rope, so that growing a list item by item stays linear. */
import { NixError } from "../errors/error.ts";
import { ensureRoom, LARGE } from "./room.ts";
import type { Lazy } from "./value.ts";

export type Items = readonly Lazy[];
export type List = Items | Rope;

/** V8 keeps an array in one block only up to this length. */
const MAX_LENGTH = 2 ** 25;
const ROPE_FROM = 256;
const BYTES_PER_ITEM = 8;

export const NO_ITEMS: Items = [];

export class Rope {
  constructor(
    private left: List,
    private right: List,
    readonly length: number,
  ) {}

  flatten(): Items {
    if (this.right === NO_ITEMS) return this.left as Items;
    const items = new Array<Lazy>(checkListLength(this.length));
    let filled = 0;
    const pending: List[] = [this];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if (next instanceof Rope) pending.push(next.right, next.left);
      else for (let i = 0; i < next.length; i++) items[filled++] = next[i];
    }
    this.left = items;
    this.right = NO_ITEMS;
    return items;
  }
}

export const isList = (value: Lazy): value is List => Array.isArray(value) || value instanceof Rope;

export const itemsOf = (list: List): Items => (list instanceof Rope ? list.flatten() : list);

export function checkListLength(length: number | bigint, bytesPerItem = BYTES_PER_ITEM): number {
  if (length < 0 || length > MAX_LENGTH) {
    throw new NixError(`cannot create list of size ${length}${length < 0 ? "" : `; the limit is ${MAX_LENGTH}`}`);
  }
  if (length > LARGE / bytesPerItem) ensureRoom(Number(length) * bytesPerItem);
  return Number(length);
}

export function appendLists(left: List, right: List): List {
  if (left.length === 0) return right;
  if (right.length === 0) return left;
  const length = left.length + right.length;
  if (length >= ROPE_FROM) return new Rope(left, right, length > MAX_LENGTH ? checkListLength(length) : length);
  const items = new Array<Lazy>(length);
  for (let i = 0; i < left.length; i++) items[i] = (left as Items)[i];
  for (let i = 0; i < right.length; i++) items[left.length + i] = (right as Items)[i];
  return items;
}

export function concatItems(lists: readonly Items[]): Items {
  let length = 0;
  for (let i = 0; i < lists.length; i++) length += lists[i].length;
  if (length === 0) return NO_ITEMS;
  const items = new Array<Lazy>(checkListLength(length));
  let filled = 0;
  for (let i = 0; i < lists.length; i++) {
    const list = lists[i];
    if (list.length === length) return list;
    for (let j = 0; j < list.length; j++) items[filled++] = list[j];
  }
  return items;
}
