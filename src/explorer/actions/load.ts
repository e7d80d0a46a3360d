// Opening the target, and opening it again.
import { type Step, selectorKey } from "../../shared/selectors/selector.ts";
import { answerTo, listingQuestion, markStale, previewQuestion, RELOADING } from "../state/known.ts";
import { frameOf, lineage, subjectOf } from "../state/row.ts";
import { type Action, type Failure, type State, say } from "../state/state.ts";
import { treeRows } from "../state/viewport.ts";
import { allViews } from "../state/views.ts";
import { attempt, need } from "../state/wait.ts";
import { revealNearest } from "./goto.ts";
import { addMishap } from "./log.ts";
import { zoomInto } from "./open.ts";

/** The explorer begins zoomed into the value that the target names, and `-A` leads on from there. */
function placeCursor(state: State, start: readonly Step[], attr: readonly Step[]): State {
  const named = start.length > 0 ? revealNearest(state, { steps: start }) : state;
  const preview = start.length > 0 ? need(named, previewQuestion(named.view.cursor)) : undefined;
  // Of a package or a generated file, the card says more than the attributes.
  const isZoomed = preview && preview.size > 0 && (preview.kind !== "derivation" || attr.length > 0);
  const begun = isZoomed ? zoomInto(named) : named;
  return attr.length > 0 ? revealNearest(begun, { steps: [...start, ...attr] }) : begun;
}

/** A target that cannot be opened ends the program, with its error on the ordinary screen. */
export function start(state: State, attr: readonly Step[]): State {
  const manner = { activity: "opening", essential: true };
  const open: Action = (current) => {
    need(current, listingQuestion(current, current.view.top));
    const { start, about, unfold = [] } = need(current, { kind: "open" });
    const offering = { ...current, about, open: new Set(attr.length > 0 ? [] : unfold.map(selectorKey)) };
    return attempt(offering, (opened) => placeCursor(opened, start, attr), manner);
  };
  const onFailure = (current: State, { report }: Failure): State => ({
    ...current,
    exit: { status: 1, stderr: `${report}\n` },
  });
  return attempt(state, open, { ...manner, onFailure });
}

/** Keys typed after `r` must find the new rows. */
function awaitCursor(state: State): State {
  for (const row of lineage(state.view.cursor).slice(0, -1)) if (!row.node) need(state, listingQuestion(state, row));
  return state;
}

function keepLastGood(state: State, failure: Failure): State {
  return addMishap({ ...state, brokenEdit: failure, message: undefined }, failure.report);
}

/** `isBlocking` is false when a saved file, and not a key, asks for it. */
export function reload(state: State, isBlocking: boolean): State {
  const load = state.loadsStarted + 1;
  const { cursor } = allViews(state).find(({ top }) => !subjectOf(top) && !frameOf(top)) ?? state.view;
  // Only a value that was fine can show that an edit broke something; any other might never end.
  const wasFine = (answerTo(state, previewQuestion(cursor))?.kind ?? "error") !== "error";
  const { selector } = wasFine || !cursor.parent ? cursor : cursor.parent;
  const inSight = treeRows(state).flatMap((row) => (subjectOf(row) ? [] : [row.selector]));
  const manner = { activity: RELOADING };

  const adopt: Action = (current) => {
    if (current.loadsStarted !== load) return current;
    need(current, { kind: "reload", load, selector, inSight });
    const adopted = { ...markStale(current, () => true), load, changed: new Set<string>(), brokenEdit: undefined };
    return attempt(
      say(adopted, "reloaded", "good"),
      awaitCursor,
      { ...manner, onFailure: (same) => same },
      isBlocking && !current.waiting,
    );
  };
  const background = state.background.filter(({ activity }) => activity !== RELOADING);
  return attempt(
    { ...state, background, loadsStarted: load },
    adopt,
    { ...manner, onFailure: keepLastGood },
    isBlocking,
  );
}
