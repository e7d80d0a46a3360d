// A row is a place in a tree, linked to its parent. Rows are made as they are needed and no list of them exists,
// which is why a set of a million costs no more to scroll than a set of ten.
import type { DiffRow } from "../../shared/protocol/listing.ts";
import { type DiffAddress, diffStep } from "../../shared/protocol/protocol.ts";
import { childSelector, type Selector, type Step, selectorKey, stepKey } from "../../shared/selectors/selector.ts";

export interface Row {
  /** Names the place, whatever its position. For a value it is the `selectorKey`. */
  readonly key: string;
  readonly parent?: Row;
  /** Among the parent's children. */
  readonly index: number;
  readonly depth: number;
  /** In a diff: the value on the right, or on the left where it was removed, or the nearest that has a selector. */
  readonly selector: Selector;
  readonly diff?: DiffAddress;
  /** Present on every row of a diff but its root. */
  readonly change?: DiffRow;
}

export const valueRoot = (selector: Selector): Row => ({ key: selectorKey(selector), index: 0, depth: 0, selector });

export const diffKey = ({ left, right, trail }: DiffAddress): string =>
  ["diff", selectorKey(left), selectorKey(right), ...trail].join("\n");

export function diffRoot(left: Selector, right: Selector): Row {
  const diff = { left, right, trail: [] };
  return { key: diffKey(diff), index: 0, depth: 0, selector: right, diff };
}

export function valueChild(parent: Row, index: number, step: Step): Row {
  const selector = childSelector(parent.selector, step);
  return { key: parent.key + stepKey(step), parent, index, depth: parent.depth + 1, selector };
}

export function diffChild(parent: Row, { left, right, trail }: DiffAddress, index: number, change: DiffRow): Row {
  const [side, steps] = change.rightSteps ? [right, change.rightSteps] : [left, change.leftSteps];
  const diff = { left, right, trail: [...trail, diffStep(change)] };
  return {
    key: diffKey(diff),
    parent,
    index,
    depth: parent.depth + 1,
    selector: steps ? steps.reduce(childSelector, side) : parent.selector,
    diff,
    change,
  };
}

/** From the root of the tree down to `row`. */
export function lineage(row: Row): Row[] {
  const rows = [];
  for (let at: Row | undefined = row; at; at = at.parent) rows.push(at);
  return rows.reverse();
}
