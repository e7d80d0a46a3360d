import type { ReactElement } from "react";
import { type Command, findCommands, queryWords } from "../src/explorer/keys/commands.ts";
import { windowStart } from "../src/explorer/state/layout.ts";
import type { CommandsMode, State } from "../src/explorer/state/state.ts";
import { type Line, span } from "../src/shared/text/styled.ts";
import { lineWidth, padEnd } from "../src/shared/text/width.ts";
import { cursorBar, highlight, Lines, spread } from "./Lines.tsx";

const KEY_WIDTH = 11;
const WIDEST = 100;

interface Props {
  readonly state: State;
  readonly mode: CommandsMode;
  readonly width: number;
  readonly height: number;
}

function lettersOf(text: string, query: string): number[] {
  const letters = queryWords(query).flatMap((word) => {
    const start = text.toLowerCase().indexOf(word);
    return start < 0 ? [] : Array.from(word, (_, at) => start + at);
  });
  return letters.sort((a, b) => a - b);
}

/** The actions that match what is typed: the key, what it does, and its name for the settings. */
export function CommandPane({ state, mode, width, height }: Props): ReactElement {
  const found = findCommands(mode.line.text);
  const start = windowStart(mode.chosen, found.length, height);
  const lineOf = ({ action, text }: Command, at: number): Line => {
    const key = state.keymap.firstKey(action) === undefined ? "" : state.keymap.name(action);
    const said = [
      ...cursorBar(start + at === mode.chosen),
      span(padEnd(` ${key}`, KEY_WIDTH), "accent"),
      ...highlight(span(text), lettersOf(text, mode.line.text)),
    ];
    const room = Math.min(WIDEST, width - 1);
    return lineWidth(said) + action.length + 2 <= room ? spread(said, [span(action, "rule")], room) : said;
  };
  if (found.length === 0)
    return <Lines lines={[[span("   No action matches.", "dim")]]} width={width} height={height} />;
  return (
    <Lines
      lines={found.slice(start, start + height).map(lineOf)}
      width={width}
      height={height}
      selected={mode.chosen - start}
    />
  );
}
