// The help, searched: a list of actions of which one is then run.
import { findCommands } from "../keys/commands.ts";
import type { ActionName } from "../keys/table.ts";
import { lineOf } from "../prompt/line.ts";
import { type CommandsMode, clamp, type State } from "../state/state.ts";

export const startCommands = (state: State, typed = ""): State => ({
  ...state,
  mode: { kind: "commands", line: lineOf(typed), chosen: 0 },
});

export function chooseCommand(state: State, by: number): State {
  const { mode } = state;
  if (mode.kind !== "commands") return state;
  return { ...state, mode: { ...mode, chosen: clamp(mode.chosen + by, 0, findCommands(mode.line.text).length - 1) } };
}

export const chosenCommand = ({ line, chosen }: CommandsMode): ActionName | undefined =>
  findCommands(line.text).at(chosen)?.action;
