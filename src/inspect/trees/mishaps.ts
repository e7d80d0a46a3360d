import { titleBlock } from "../../shared/protocol/card.ts";
import type { Trail, TreeRow } from "../../shared/protocol/tree.ts";
import { span } from "../../shared/text/styled.ts";
import type { Tree } from "./tree.ts";

function rowOf(report: string, index: number): TreeRow {
  const message = [...report.matchAll(/^ *error: (.+)/gm)].at(-1)?.[1] ?? report;
  const [label, sign] = [span("error", "error"), span("✗", "error")];
  return { id: `mishap ${index}`, label, sign, summary: [span(message)], expandable: false };
}

/** Lists reports of failures that belong to no value, such as a reload's, before a tree's own rows. */
export function withMishaps(tree: Tree, reports: readonly string[] = []): Tree {
  if (reports.length === 0) return tree;
  const rows = reports.map(rowOf);
  const indexOf = (trail: Trail): number => rows.findIndex(({ id }) => id === trail[0]);
  return {
    list(trail) {
      if (indexOf(trail) >= 0) return { row: rows[indexOf(trail)], rows: [] };
      const listing = tree.list(trail);
      return trail.length > 0
        ? listing
        : { ...listing, rows: [...rows.toReversed(), ...listing.rows], focus: undefined };
    },
    card(trail, full) {
      if (indexOf(trail) < 0) return tree.card(trail, full);
      return { blocks: [titleBlock("error"), { kind: "text", spans: [span(reports[indexOf(trail)])] }] };
    },
  };
}
