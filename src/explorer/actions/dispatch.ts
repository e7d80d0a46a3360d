// Turns one input into an action, by the key table and the mode.
import { isCharacter, showKey } from "../keys/keymap.ts";
import type { ActionName } from "../keys/table.ts";
import { insert } from "../prompt/line.ts";
import { contextOf, type State, say } from "../state/state.ts";
import { attempt } from "../state/wait.ts";
import type { Input } from "../terminal/input.ts";
import { ACTIONS } from "./actions.ts";
import { startCommands } from "./commands.ts";
import { startExpression } from "./expression.ts";
import { click, wheel } from "./mouse.ts";
import { editLine, isPrompt } from "./prompt.ts";

const type = (state: State, text: string): State => editLine((line) => insert(line, text))(state);

/** Pasted text is never taken for keys. In the tree it is most likely a selector, so it opens `:`. */
function paste(state: State, text: string): State {
  const prompting = state.mode.kind === "tree" ? startExpression(state) : state;
  const lines = text.replace(/\r\n?/g, "\n").replace(/\n+$/, "");
  return type(prompting, prompting.mode.kind === "expression" ? lines : lines.replaceAll("\n", " "));
}

/** In the help these letters are not worth keeping from a search for "bookmark" or "name". */
const YIELDING_IN_HELP = new Set<ActionName | undefined>([undefined, "nextHit", "previousHit", "textPageUp"]);

function press(state: State, key: string, prefix: string | undefined): State {
  const { keymap } = state;
  const context = contextOf(state);
  const action = keymap.actionFor(context, prefix ? `${prefix} ${key}` : key);
  if (context === "help" && isCharacter(key) && YIELDING_IN_HELP.has(action)) return startCommands(state, key);
  if (action) return ACTIONS[action](state);
  if (prefix) {
    const isCancel = ["escape", "interrupt"].includes(keymap.actionFor(context, key) ?? "");
    return isCancel ? state : say(state, `${showKey(`${prefix} ${key}`)} does nothing`);
  }
  if (isPrompt(state.mode) && isCharacter(key)) return type(state, key);
  return keymap.after(context, key).length > 0 ? { ...state, prefix: key } : state;
}

export function dispatch(state: State, input: Input): State {
  const { prefix } = state;
  return attempt({ ...state, prefix: undefined, message: undefined }, (current) => {
    if (input.kind === "key") return press(current, input.key, prefix);
    if (input.kind === "paste") return paste(current, input.text);
    return input.kind === "click" ? click(current, input.x, input.y) : wheel(current, input.x, input.y, input.by);
  });
}
