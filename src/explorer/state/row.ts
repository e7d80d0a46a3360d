// A row is a place in a tree, linked to its parent. Rows are made as they are needed and no list of them exists,
// which is why a set of a million costs no more to scroll than a set of ten.
import type { Subject, Trail, TreeAddress, TreeRow } from "../../shared/protocol/tree.ts";
import {
  childSelector,
  namesHosts,
  ROOT,
  type Selector,
  type Step,
  selectorKey,
  stepKey,
} from "../../shared/selectors/selector.ts";

export interface Row {
  /** Names the place, whatever its position. In a tree of values it is the `selectorKey`. */
  readonly key: string;
  readonly parent?: Row;
  /** Among the parent's children. */
  readonly index: number;
  readonly depth: number;
  /** Where the row stands for no value, that of the nearest row above it that does. */
  readonly selector: Selector;
  /** Present if the row is a node of a tree that is no Nix value. Such a tree may have values among its rows. */
  readonly node?: TreeAddress;
  /** What such a tree said of the row. */
  readonly given?: TreeRow;
}

export const valueRoot = (selector: Selector): Row => ({ key: selectorKey(selector), index: 0, depth: 0, selector });

export const nodeKey = ({ subject, trail }: TreeAddress): string => JSON.stringify([subject, ...trail]);

export function nodeAt(subject: Subject, trail: Trail = []): Row {
  const node = { subject, trail };
  const selector = "selector" in subject ? subject.selector : "right" in subject ? subject.right : ROOT;
  return { key: nodeKey(node), index: 0, depth: 0, selector, node };
}

export function valueChild(parent: Row, index: number, step: Step): Row {
  const selector = childSelector(parent.selector, step);
  return { key: parent.key + stepKey(step), parent, index, depth: parent.depth + 1, selector };
}

export function nodeChild(parent: Row, { subject, trail }: TreeAddress, index: number, given: TreeRow): Row {
  const node = { subject, trail: [...trail, given.id] };
  const row = {
    key: nodeKey(node),
    parent,
    index,
    depth: parent.depth + 1,
    selector: given.selector ?? parent.selector,
  };
  return given.isValue ? { ...row, given } : { ...row, given, node };
}

/** From the root of the tree down to `row`. */
export function lineage(row: Row): Row[] {
  const rows = [];
  for (let at: Row | undefined = row; at; at = at.parent) rows.push(at);
  return rows.reverse();
}

/** The tree that a row belongs to, unless that is a tree of values. */
export const subjectOf = (row: Row): Subject | undefined => lineage(row)[0].node?.subject;

export const hasValue = ({ node, given }: Row): boolean => !node || !given || given.selector !== undefined;

/** The stack frame whose variables are in scope at a row. */
export const frameOf = (row: Row): string | undefined =>
  row.selector.origin?.frame ?? lineage(row).findLast(({ given }) => given?.frame)?.given?.frame;

/** By its names alone: whether a place is at or below what may be a module system's `config` or `options`. */
export const isInModules = ({ steps }: Selector): boolean =>
  steps.some((step) => step.kind === "attr" && (step.name === "config" || step.name === "options"));

/** By its names alone: whether a place is one of a flake's configurations, or the set of them. */
export const isAmongHosts = ({ steps: [first, ...rest] }: Selector): boolean =>
  first?.kind === "attr" && namesHosts(first.name) && rest.length <= 1;
