/**
 * The frames that an error passed through, with their scopes. They are noted by the handlers that unwind anyway, so an
 * evaluation that does not fail pays nothing for them.
 */
import { InfiniteRecursion, NixError, OutOfMemory } from "../errors/error.ts";
import type { Env } from "../values/functions.ts";
import type { Expr } from "./expr.ts";

/** An expression that is running. */
export interface Activation {
  readonly expr: Expr;
  /** Null if it runs without a scope, as a name of `inherit (source)` may, and after the heap was full. */
  readonly env: Env | null;
}

export interface Unwinding {
  /** Innermost first, each with the length that the error's trace had by then. */
  readonly frames: (Activation & { readonly traced: number })[];
  /** Each thunk that was running, with the number of frames up to its own. */
  readonly thunks: Map<unknown, number>;
}

/** V8's own overflow has no limit on its depth, and its frames only repeat. */
const MAX_OVERFLOW_FRAMES = 5000;

const unwindings = new WeakMap<object, Unwinding>();

const noUnwinding = (): Unwinding => ({ frames: [], thunks: new Map() });

export const unwindingOf = (error: Error): Unwinding =>
  unwindings.get(error.cause instanceof RangeError ? error.cause : error) ?? noUnwinding();

/** How many frames lie between the two entries of the thunk that was found running. 0 for any other error. */
export const cycleOf = (error: Error): number =>
  error instanceof InfiniteRecursion ? (unwindingOf(error).thunks.get(error.thunk) ?? 0) : 0;

/** For `catch` blocks: `throw unwound(error, …)` notes the frame. `thunk` is given if the frame is a whole thunk's. */
export function unwound(error: unknown, expr: Expr, scope: Env | null, thunk?: object): unknown {
  const isNix = error instanceof NixError;
  if (!isNix && !(error instanceof RangeError)) return error;
  let unwinding = unwindings.get(error);
  if (unwinding === undefined) {
    unwinding = noUnwinding();
    unwindings.set(error, unwinding);
  }
  const { frames } = unwinding;
  // The scopes are what filled the heap, and must be let go.
  const env = error instanceof OutOfMemory ? null : scope;
  const last = frames.at(-1);
  const isNoted = last !== undefined && last.env === env && last.expr.node === expr.node;
  if (expr.node !== 0 && !isNoted && (isNix || frames.length < MAX_OVERFLOW_FRAMES)) {
    frames.push({ expr, env, traced: isNix ? error.trace.length : 0 });
  }
  if (thunk !== undefined && isNix && !(error instanceof OutOfMemory)) unwinding.thunks.set(thunk, frames.length);
  return error;
}
