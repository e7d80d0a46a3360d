import type { ReactElement } from "react";
import { focusedRow } from "../src/explorer/state/focus.ts";
import type { State } from "../src/explorer/state/state.ts";
import { span } from "../src/shared/text/styled.ts";
import { truncateMiddle } from "../src/shared/text/width.ts";
import { Lines } from "./Lines.tsx";
import { selectorText } from "./words.ts";

/** The selector stands alone between spaces, so that a double click or a script can take it. */
export function StatusBar({ state }: { readonly state: State }): ReactElement {
  const { columns } = state.size;
  const selector = selectorText((focusedRow(state) ?? state.view.cursor).selector);
  return <Lines lines={[[span(` ${truncateMiddle(selector, columns - 2)} `, "strong")]]} width={columns} isBar />;
}
