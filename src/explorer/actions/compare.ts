import { showSelector } from "../../shared/selectors/format.ts";
import { selectorKey } from "../../shared/selectors/selector.ts";
import { type State, say } from "../state/state.ts";
import { openTree } from "./trees.ts";

export function markOrCompare(state: State): State {
  const { marked, view } = state;
  const { selector } = view.cursor;
  if (!marked)
    return say(
      { ...state, marked: selector },
      `marked ${showSelector(selector)}; ${state.keymap.name("diff")} on another value compares them`,
    );
  const unmarked = { ...state, marked: undefined };
  if (selectorKey(marked) === selectorKey(selector)) return say(unmarked, "unmarked");
  return openTree(unmarked, { kind: "diff", left: marked, right: selector }, "comparing");
}
