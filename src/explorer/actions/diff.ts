import { showSelector } from "../../shared/selectors/format.ts";
import { selectorKey } from "../../shared/selectors/selector.ts";
import { setOpen } from "../state/outline.ts";
import { diffRoot } from "../state/row.ts";
import { type State, say } from "../state/state.ts";
import { pushView } from "../state/views.ts";
import { attempt } from "../state/wait.ts";
import { stepInto } from "./open.ts";

export function markOrCompare(state: State): State {
  const { marked, view } = state;
  const { selector } = view.cursor;
  if (!marked)
    return say({ ...state, marked: selector }, `marked ${showSelector(selector)}; d on another value compares them`);
  const unmarked = { ...state, marked: undefined };
  if (selectorKey(marked) === selectorKey(selector)) return say(unmarked, "unmarked");
  const root = diffRoot(marked, selector);
  const shown = setOpen(pushView(unmarked, root), [root], true);
  return attempt(shown, (current) => stepInto(current, root), { activity: "comparing" });
}
