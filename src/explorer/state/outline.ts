// The shape of a tree as far as it is known: which children a row has, and which row comes next on screen.

import type { Answer } from "../../shared/protocol/protocol.ts";
import { childPosition, childStep } from "../../shared/protocol/row.ts";
import { type Step, stepKey } from "../../shared/selectors/selector.ts";
import { answerTo, listingQuestion } from "./known.ts";
import { lineage, nodeChild, type Row, valueChild } from "./row.ts";
import type { State, View } from "./state.ts";

export type Listing = Answer<"children" | "tree">;

export const listingOf = (state: State, row: Row): Listing | undefined => answerTo(state, listingQuestion(state, row));

export const listedCount = (listing: Listing | undefined): number =>
  !listing ? 0 : "rows" in listing ? listing.rows.length : listing.count;

const applications = (state: State, row: Row): readonly Step[] => state.applied.get(row.key) ?? [];

export const childCount = (state: State, row: Row): number =>
  listedCount(listingOf(state, row)) + applications(state, row).length;

export function childAt(state: State, row: Row, index: number): Row | undefined {
  const listing = listingOf(state, row);
  const count = listedCount(listing);
  if (index < 0) return undefined;
  if (!listing || index >= count) {
    const step = applications(state, row)[index - count];
    return step && valueChild(row, index, step);
  }
  if ("rows" in listing) return row.node && nodeChild(row, row.node, index, listing.rows[index]);
  return valueChild(row, index, childStep(listing, index));
}

export function childByStep(state: State, row: Row, step: Step): Row | undefined {
  const listing = listingOf(state, row);
  if (step.kind !== "apply") {
    return listing && !("rows" in listing) ? childAt(state, row, childPosition(listing, step)) : undefined;
  }
  const at = applications(state, row).findIndex((other) => stepKey(other) === stepKey(step));
  return at < 0 ? undefined : childAt(state, row, listedCount(listing) + at);
}

export function childById(state: State, row: Row, id: string): Row | undefined {
  const listing = listingOf(state, row);
  const index = listing && "rows" in listing ? listing.rows.findIndex((each) => each.id === id) : -1;
  return childAt(state, row, index);
}

/** The same place after its ancestors' children changed, or its nearest ancestor if it is gone. */
export function relocate(state: State, row: Row): Row {
  const [root, ...below] = lineage(row);
  let found = root;
  for (const { given, selector } of below) {
    const child = given ? childById(state, found, given.id) : childByStep(state, found, selector.steps.at(-1) as Step);
    if (!child) break;
    found = child;
  }
  return found;
}

/** The target's root and a zoomed value stand in the header, unless they are all there is to show. */
export function drawsTop(state: State, { top }: View = state.view): boolean {
  return (top.parent === undefined && top.key !== "") || childCount(state, top) === 0;
}

export const isOpen = (state: State, row: Row): boolean =>
  state.open.has(row.key) || (row.key === state.view.top.key && !drawsTop(state));

export function setOpen(state: State, rows: readonly Row[], isUnfolded: boolean): State {
  const open = new Set(state.open);
  for (const { key } of rows) open[isUnfolded ? "add" : "delete"](key);
  return { ...state, open };
}

const isTop = (state: State, row: Row): boolean => row.depth <= state.view.top.depth;

export const sibling = (state: State, row: Row, by: number): Row | undefined =>
  row.parent && !isTop(state, row) ? childAt(state, row.parent, row.index + by) : undefined;

/** Undefined where the parent is not a row on screen. */
export function visibleParent(state: State, row: Row): Row | undefined {
  if (isTop(state, row) || !row.parent) return undefined;
  return isTop(state, row.parent) && !drawsTop(state) ? undefined : row.parent;
}

export function lastVisible(state: State, row: Row): Row {
  const child = isOpen(state, row) ? childAt(state, row, childCount(state, row) - 1) : undefined;
  return child ? lastVisible(state, child) : row;
}

export const firstVisible = (state: State): Row =>
  (drawsTop(state) ? undefined : childAt(state, state.view.top, 0)) ?? state.view.top;

/** The row after `row` and all that is unfolded below it. */
export function rowAfter(state: State, row: Row): Row | undefined {
  if (isTop(state, row) || !row.parent) return undefined;
  return sibling(state, row, 1) ?? rowAfter(state, row.parent);
}

function rowBelow(state: State, row: Row): Row | undefined {
  return (isOpen(state, row) ? childAt(state, row, 0) : undefined) ?? rowAfter(state, row);
}

function rowAbove(state: State, row: Row): Row | undefined {
  const previous = sibling(state, row, -1);
  return previous ? lastVisible(state, previous) : visibleParent(state, row);
}

/** Up to `|count|` rows from `row`, nearest first: below it if `count` is positive, else above. */
export function walk(state: State, row: Row, count: number): Row[] {
  const step = count < 0 ? rowAbove : rowBelow;
  const rows: Row[] = [];
  for (let at: Row | undefined = row; rows.length < Math.abs(count); rows.push(at)) {
    at = step(state, at);
    if (!at) break;
  }
  return rows;
}
