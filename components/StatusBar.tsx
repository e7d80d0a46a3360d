import type { ReactElement } from "react";
import { focusedRow } from "../src/explorer/state/focus.ts";
import { hasValue } from "../src/explorer/state/row.ts";
import type { State } from "../src/explorer/state/state.ts";
import { span } from "../src/shared/text/styled.ts";
import { truncateMiddle } from "../src/shared/text/width.ts";
import { Lines } from "./Lines.tsx";
import { labelsOf, selectorText } from "./words.ts";

/** The selector stands alone between spaces, so that a double click or a script can take it. */
export function StatusBar({ state }: { readonly state: State }): ReactElement {
  const { columns } = state.size;
  const row = focusedRow(state) ?? state.view.cursor;
  const text = hasValue(row) ? selectorText(row.selector) : labelsOf(row).join(" › ");
  return (
    <Lines
      lines={[[span(` ${truncateMiddle(text, columns - 2)} `, hasValue(row) ? "strong" : "dim")]]}
      width={columns}
      isBar
    />
  );
}
