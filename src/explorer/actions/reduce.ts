// The one way that the state changes: events in, a new state out. Nothing here touches the world; what must happen
// there is left in `effects`, `wanted` and `exit`.

import type { WorkerEvent } from "../../shared/protocol/protocol.ts";
import type { Progress, Results } from "../../shared/search/types.ts";
import type { Step } from "../../shared/selectors/selector.ts";
import { noteChanges } from "../state/changes.ts";
import { goOnRanking } from "../state/filter.ts";
import { learn } from "../state/known.ts";
import { subjectOf } from "../state/row.ts";
import { type Message, type SavedPlaces, type State, say } from "../state/state.ts";
import { unfoldAsAsked } from "../state/unfold.ts";
import { goOnUnfolding } from "../state/unfolding.ts";
import { place } from "../state/viewport.ts";
import { anchor } from "../state/views.ts";
import { resumeWaits } from "../state/wait.ts";
import { prune, withWants } from "../state/wants.ts";
import type { Size } from "../terminal/device.ts";
import type { Input } from "../terminal/input.ts";
import { chooseBookmark } from "./bookmarks.ts";
import { reload, start } from "./load.ts";
import { addMishap, addToLog } from "./log.ts";
import { drain, receive } from "./typeahead.ts";

export type Event =
  | Input
  | Exclude<WorkerEvent, { kind: "read" }>
  | { readonly kind: "start"; readonly attr: readonly Step[] }
  | { readonly kind: "resize"; readonly size: Size }
  | { readonly kind: "places"; readonly places: SavedPlaces }
  | { readonly kind: "message"; readonly message: Message }
  | { readonly kind: "searchResults"; readonly results: Results }
  | { readonly kind: "searchProgress"; readonly progress: Progress | undefined };

function apply(state: State, event: Event): State {
  switch (event.kind) {
    case "start":
      return start(state, event.attr);
    case "outcome": {
      const { load, question, outcome } = event;
      if (load !== state.load) return state;
      const noted = unfoldAsAsked(noteChanges(state, question, outcome), question, outcome);
      const learned = learn(noted, question, outcome);
      return drain(resumeWaits(question.kind === "children" || question.kind === "tree" ? anchor(learned) : learned));
    }
    case "restarted": {
      const text = `${event.reason}; started a new evaluator`;
      return say(addMishap({ ...state, progress: undefined }, `error: ${text}`), text, "error");
    }
    case "log":
      return addToLog(state, event.lines);
    case "progress":
      return { ...state, progress: event.line };
    case "resize":
      return place({ ...state, size: event.size }, state.view.cursor, state.view.line);
    case "filesChanged":
      return reload(state, false);
    case "places":
      return chooseBookmark({ ...state, ...event.places }, 0);
    case "message":
      return { ...state, message: event.message };
    case "searchResults":
      return state.mode.kind === "search"
        ? drain(resumeWaits({ ...state, mode: { ...state.mode, results: event.results } }))
        : state;
    case "searchProgress":
      return drain(resumeWaits({ ...state, searchProgress: event.progress }));
    default:
      return receive(state, event);
  }
}

/** With no events, only time passes. */
export function reduce(state: State, events: readonly Event[], now: number): State {
  // A key must not wait for a slice of the query that it is about to change.
  if (events.length === 0) goOnRanking();
  let next = drain(resumeWaits({ ...state, now, effects: [] }));
  for (const event of events) if (!next.exit) next = apply(next, event);
  // What waited for one unfolding may begin another.
  for (let before: State["unfolding"]; next.unfolding && next.unfolding !== before; ) {
    next = goOnUnfolding(next);
    before = next.unfolding;
    if (!before) next = drain(resumeWaits(next));
  }
  if (subjectOf(next.view.top)?.kind === "log") next = { ...next, unreadLog: 0 };
  return withWants(prune(next));
}
