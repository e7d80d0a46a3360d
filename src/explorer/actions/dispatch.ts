// Turns one input into an action, by the key table and the mode.
import { actionFor, isPrefix } from "../keys/lookup.ts";
import { insert } from "../prompt/line.ts";
import { type State, say } from "../state/state.ts";
import { attempt } from "../state/wait.ts";
import type { Input } from "../terminal/input.ts";
import { ACTIONS } from "./actions.ts";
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

function press(state: State, key: string, prefix: string | undefined): State {
  const context = state.mode.kind;
  const action = actionFor(context, prefix ? `${prefix} ${key}` : key);
  if (action) return ACTIONS[action](state);
  if (prefix) return key === "escape" || key === "ctrl+c" ? state : say(state, "nothing copied");
  if (isPrefix(context, key)) return { ...state, prefix: key };
  return isPrompt(state.mode) && [...key].length === 1 ? type(state, key) : state;
}

export function dispatch(state: State, input: Input): State {
  const { prefix } = state;
  return attempt({ ...state, prefix: undefined, message: undefined }, (current) => {
    if (input.kind === "key") return press(current, input.key, prefix);
    if (input.kind === "paste") return paste(current, input.text);
    return input.kind === "click" ? click(current, input.x, input.y) : wheel(current, input.x, input.y, input.by);
  });
}
