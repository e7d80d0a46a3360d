import type { ReactElement } from "react";
import { detailText, type Scrolled, scrolled } from "../src/explorer/state/detail.ts";
import type { State } from "../src/explorer/state/state.ts";
import { focusQuestion, isSpinning } from "../src/explorer/state/wants.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { TextPane } from "./TextPane.tsx";
import { spinnerFor } from "./words.ts";

interface Props {
  readonly state: State;
  /** When it fills the screen. */
  readonly text?: Scrolled;
  readonly width: number;
  readonly height: number;
}

function waitingLines(state: State): Line[] {
  const question = focusQuestion(state);
  const spinner = question && isSpinning(state, question) ? spinnerFor(state, question) : undefined;
  return spinner
    ? [[...spinner, span(state.mode.kind === "tree" ? `  ${state.keymap.name("escape")} cancels` : "", "dim")]]
    : [];
}

export function DetailPane({ state, text = detailText(state), width, height }: Props): ReactElement {
  const shown = text?.lines.length ? text : scrolled(waitingLines(state), 0, height);
  const more = [span(`↓ ${state.keymap.name("detailDown")} scrolls, ${state.keymap.name("details")} enlarges`, "dim")];
  return <TextPane text={shown} width={width} height={height} more={state.mode.kind === "tree" ? more : undefined} />;
}
