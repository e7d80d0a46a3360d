import type { ReactElement } from "react";
import { span } from "../src/describe/styled.ts";
import { detailText, type Scrolled, scrolled } from "../src/state/detail.ts";
import type { State } from "../src/state/state.ts";
import { focusQuestion } from "../src/state/wants.ts";
import { TextPane } from "./TextPane.tsx";
import { spinnerFor } from "./words.ts";

interface Props {
  readonly state: State;
  /** When it fills the screen. */
  readonly text?: Scrolled;
  readonly width: number;
  readonly height: number;
}

export function DetailPane({ state, text = detailText(state), width, height }: Props): ReactElement {
  const spinner = text?.lines.length ? undefined : spinnerFor(state, focusQuestion(state));
  const waiting = spinner && spinner.length > 1 ? [[...spinner, span("  Esc cancels", "dim")]] : [];
  return <TextPane text={text?.lines.length ? text : scrolled(waiting, 0, height)} width={width} height={height} />;
}
