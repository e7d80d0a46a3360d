/**
 * A thunk is in one of three states, told by `step`: suspended (any step), running (`RUNNING`) or done (null).
 * Whatever is thrown through a running thunk leaves it suspended, never failed, so a cancelled value can be retried.
 */
import { InfiniteRecursion, NixError } from "../errors/error.ts";
import type { Position } from "../syntax/sources.ts";
import type { Lazy, Value } from "./value.ts";

/** A computation that lacks only its input. Many thunks share one step, which keeps each of them at two fields. */
export interface Step<Input> {
  run(input: Input): Value;
  readonly position: Position;
}

const RUNNING: Step<unknown> = {
  position: 0,
  run: (): never => {
    throw new InfiniteRecursion();
  },
};

export class Thunk {
  step: Step<unknown> | null;
  /** The step's input, and then its result. */
  data: unknown;

  constructor(step: Step<never>, input: unknown) {
    this.step = step;
    this.data = input;
  }
}

export function force(lazy: Lazy): Value {
  if (!(lazy instanceof Thunk)) return lazy;
  return lazy.step === null ? (lazy.data as Value) : resume(lazy, lazy.step);
}

function resume(thunk: Thunk, step: Step<unknown>): Value {
  thunk.step = RUNNING;
  try {
    const value = step.run(thunk.data);
    thunk.step = null;
    thunk.data = value;
    return value;
  } catch (error) {
    thunk.step = step;
    if (error instanceof NixError && error.position === 0) error.position = step.position;
    throw error;
  }
}

/** The value if it is already known, without evaluating anything. */
export function peek(lazy: Lazy): Value | undefined {
  if (!(lazy instanceof Thunk)) return lazy;
  return lazy.step === null ? (lazy.data as Value) : undefined;
}

export const isRunning = (thunk: Thunk): boolean => thunk.step === RUNNING;

const CALL_BACK: Step<() => Lazy> = { position: 0, run: (compute) => force(compute()) };

/** A thunk around a JavaScript function. */
export const defer = (compute: () => Lazy): Thunk => new Thunk(CALL_BACK, compute);

/** One thunk for each input, all sharing one step. */
export function deferEach<Input>(inputs: readonly Input[], run: (input: Input) => Value): Thunk[] {
  const step: Step<Input> = { position: 0, run };
  const thunks = new Array<Thunk>(inputs.length);
  for (let i = 0; i < inputs.length; i++) thunks[i] = new Thunk(step, inputs[i]);
  return thunks;
}
