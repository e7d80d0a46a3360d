// Lets an action be written as if every value were at hand.
//
// `need` gives an answer or throws. `attempt` catches that and leaves the state as it was, with the action waiting;
// when the answer has come, the action runs again from its start. Actions are pure, so running one twice is harmless.
import { type Answer, type Question, questionKey } from "../../shared/protocol/protocol.ts";
import { isSettled, markStale } from "./known.ts";
import { type Action, type Failure, type State, say, type Wait } from "./state.ts";

/** After this long, the message line says what is being waited for. */
export const PATIENCE_MS = 600;

export class Unanswered {
  constructor(readonly question?: Question) {}
}

export function need<Q extends Question>(state: State, question: Q): Answer<Q["kind"]> {
  const known = state.known.get(questionKey(question));
  if (known?.outcome.status !== "done" || known.stale) throw new Unanswered(question);
  return known.outcome.answer as Answer<Q["kind"]>;
}

type Manner = Partial<Omit<Wait, "action" | "question">>;

function hold(state: State, wait: Wait, isBlocking: boolean): State {
  // An earlier failure or cancel is no answer to a new attempt.
  const key = wait.question && questionKey(wait.question);
  const asking = key && isSettled(state, key) ? markStale(state, (_, other) => other === key) : state;
  return isBlocking ? { ...asking, waiting: wait } : { ...asking, background: [...state.background, wait] };
}

/** What the user asks for by a key may download; only a confirmation lets it build. */
export function attempt(state: State, action: Action, manner: Manner = {}, isBlocking = true): State {
  try {
    return action(state);
  } catch (signal) {
    if (!(signal instanceof Unanswered)) throw signal;
    return hold(
      state,
      { access: "download", since: state.now, ...manner, action, question: signal.question },
      isBlocking,
    );
  }
}

export const reportFailure = (state: State, { message }: Failure): State => say(state, `error: ${message}`, "error");

/** `state` no longer holds `wait`; the result does again if it must go on. */
function resume(state: State, wait: Wait, isBlocking: boolean): State {
  const known = wait.question && state.known.get(questionKey(wait.question));
  const outcome = known?.stale ? undefined : known?.outcome;
  if (outcome?.status === "failed") return (wait.onFailure ?? reportFailure)(state, outcome);
  if (outcome?.status === "needs" && outcome.access === "build" && wait.access !== "build") {
    const behind = state.mode.kind === "confirm" ? state.mode.behind : state.mode;
    return { ...state, mode: { kind: "confirm", drvPath: outcome.subject, wait, behind } };
  }
  // The action's success may have brought what other rows were missing.
  const isUnlocked = outcome?.status === "done";
  const next = isUnlocked ? markStale(state, (other) => other.outcome.status === "needs") : state;
  return attempt(next, wait.action, wait, isBlocking);
}

/** Gives every waiting action another try. */
export function resumeWaits(state: State): State {
  let next: State = state.background.length > 0 ? { ...state, background: [] } : state;
  for (const wait of state.background) next = resume(next, wait, false);
  return next.waiting ? resume({ ...next, waiting: undefined }, next.waiting, true) : next;
}

export const allWaits = ({ waiting, background }: State): readonly Wait[] =>
  waiting ? [waiting, ...background] : background;
