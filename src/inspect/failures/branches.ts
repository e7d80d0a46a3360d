import { NixError } from "../../../evaluator/errors/error.ts";
import type { Card } from "../../shared/protocol/card.ts";
import type { Trail, TreeListing, TreeRow } from "../../shared/protocol/tree.ts";

/** A row of a stack or of the log, with what is below it. */
export interface Branch {
  readonly row: TreeRow;
  readonly card?: (full: boolean) => Card;
  readonly children?: () => readonly Branch[];
}

export function branchAt(root: Branch, trail: Trail): Branch {
  return trail.reduce((parent, id) => {
    const child = parent.children?.().find(({ row }) => row.id === id);
    if (child === undefined) throw new NixError("this row is gone");
    return child;
  }, root);
}

export const listingOf = ({ row, children }: Branch): TreeListing => ({
  row,
  rows: (children?.() ?? []).map((child) => child.row),
});

export const cardOf = ({ card }: Branch, full: boolean): Card => card?.(full) ?? { blocks: [] };
