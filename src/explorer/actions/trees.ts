// Opening a tree that is no Nix value, and going to a row in it.
import type { Subject, Trail } from "../../shared/protocol/tree.ts";
import { listingQuestion, markStale } from "../state/known.ts";
import { childById, listingOf, setOpen } from "../state/outline.ts";
import { nodeAt, type Row } from "../state/row.ts";
import { type Action, type Failure, type State, TREE, type Wait } from "../state/state.ts";
import { moveTo } from "../state/viewport.ts";
import { popView, pushView } from "../state/views.ts";
import { attempt, need, reportFailure } from "../state/wait.ts";
import { stepInto } from "./open.ts";

/** Unfolds the way from `root` along `trail`, as far as it leads, and puts the cursor there. */
export function revealTrail(state: State, root: Row, trail: Trail): State {
  let [next, row] = [state, root];
  for (const id of trail) {
    if (!childById(next, row, id)) need(next, listingQuestion(next, row));
    const child = childById(next, row, id);
    if (!child) break;
    next = setOpen(next, [row], true);
    row = child;
  }
  return moveTo(next, row);
}

/** The tree is on screen at once, with its progress. If it cannot be made, it goes again and `onFailure` says why. */
export function openTree(
  state: State,
  subject: Subject,
  activity: string,
  onFailure: NonNullable<Wait["onFailure"]> = reportFailure,
): State {
  const root = nodeAt(subject);
  const isShown = ({ view }: State): boolean => view.top.key === root.key;
  const enter: Action = (current) => {
    if (!isShown(current)) return current;
    const entered = stepInto(current, root);
    const listing = listingOf(current, root);
    const focus = listing && "rows" in listing ? listing.focus : undefined;
    return focus && current.view.cursor.key === root.key ? revealTrail(entered, root, focus) : entered;
  };
  const fresh = markStale({ ...state, mode: TREE }, ({ question, outcome }) => {
    return question.kind === "tree" && (outcome.status !== "done" || question.subject.kind === "log");
  });
  const leave = (current: State, failure: Failure): State =>
    onFailure(isShown(current) ? popView(current) : current, failure);
  const shown = isShown(fresh) ? fresh : pushView(fresh, root);
  return attempt(setOpen(shown, [root], true), enter, { activity, onFailure: leave });
}
