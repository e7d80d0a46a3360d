import type { Bytes } from "../base/bytes.ts";
import type { Position } from "../base/sources.ts";

/** One line of a trace: what was going on, and where. */
export interface Frame {
  readonly text: Bytes;
  readonly position: Position;
  /** Written by the Nix program, with `addErrorContext`, and so kept in a short trace. */
  readonly isFromProgram: boolean;
}

/** A failure of the Nix program. Its message is bytes, like every Nix string. */
export class NixError extends Error {
  /** Innermost first. */
  readonly trace: Frame[] = [];
  /** What "did you mean" is worked out from, if the error is ever shown. */
  misspelling: { readonly name: Bytes; candidates(): readonly Bytes[] } | null = null;

  /** An error without a position takes that of the first expression that it passes through. */
  constructor(
    message: Bytes,
    public position: Position = 0,
  ) {
    super(message);
  }
}

/** From `throw`, `assert` or a missing `<name>`: the errors that `tryEval` catches. */
export class CatchableError extends NixError {}

export class ParseError extends NixError {}

// These three depend on the thread: with a larger stack or heap, the same program might succeed.
export class NestedTooDeeply extends ParseError {}

export class StackOverflow extends NixError {}

export class OutOfMemory extends NixError {}

export class InfiniteRecursion extends NixError {
  /** `thunk` is the one that was found running. */
  constructor(readonly thunk?: object) {
    super("infinite recursion encountered");
  }
}

/** For `catch` blocks: `throw traced(error, …)` adds a frame to a Nix error, and passes anything else on. */
export function traced(error: unknown, text: Bytes, position: Position = 0, isFromProgram = false): unknown {
  if (!(error instanceof NixError)) return error;
  error.trace.push({ text, position, isFromProgram });
  return located(error, position);
}

export function located(error: unknown, position: Position): unknown {
  if (error instanceof NixError && error.position === 0) error.position = position;
  return error;
}

/** The Nix error that a caught exception stands for, if any. V8's own limits count as the program's failures. */
export function asNixError(error: unknown): NixError | undefined {
  if (error instanceof NixError) return error;
  if (!(error instanceof Error)) return undefined;
  if (error.message.includes("call stack size")) {
    return Object.assign(new StackOverflow("stack overflow (possible infinite recursion)"), { cause: error });
  }
  const isTooLarge =
    /Invalid (string|array|typed array) length|maximum size exceeded|allocation failed|string longer than/i;
  return isTooLarge.test(error.message) ? new NixError("out of memory: a value is too large") : undefined;
}
