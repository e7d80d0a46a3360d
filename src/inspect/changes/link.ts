// The way from a comparison to one of its sides, which is in this thread or in another.
import { type Bytes, encode } from "../../../evaluator/base/bytes.ts";
import { asNixError, NixError } from "../../../evaluator/errors/error.ts";
import type { Sides } from "../diff/pair.ts";
import { describeFailure, shortMessage } from "../failures/report.ts";
import type { Side } from "./side/side.ts";

export type Query = Exclude<keyof Side, "scope" | "whereabouts">;
export type Reply<Q extends Query> = ReturnType<Side[Q]>;

export interface Link {
  /** The answer is waited for when the result is called, and another thread works on it until then. */
  ask<Q extends Query>(query: Q, ...args: Parameters<Side[Q]>): () => Reply<Q>;
}

/** A side that cannot be evaluated. The places in its error mean nothing to another evaluator, so it is already printed. */
export class SideFailure extends NixError {
  constructor(
    message: Bytes,
    readonly report: Bytes,
  ) {
    super(message);
  }
}

/** `name` says which side it is, as in "the commit HEAD~1". */
export function localLink(side: Side, name: string, showTrace: boolean): Link {
  return {
    ask:
      (query, ...args) =>
      () => {
        try {
          return Reflect.apply(side[query], side, args);
        } catch (error) {
          const failure = asNixError(error);
          if (failure === undefined) throw error;
          const report = describeFailure(side.scope.evaluator, error, showTrace, side.whereabouts);
          throw new SideFailure(
            encode(`${shortMessage(side.scope.evaluator, failure)} (in ${name})`),
            `${report}\n${encode(`(in ${name})`)}`,
          );
        }
      },
  };
}

/** The left side is the one that may have a thread of its own, and so is started first and heard last. */
export function askBoth<T>(links: Sides<Link>, ask: (link: Link, side: 0 | 1) => () => T): Sides<T> {
  const [left, right] = [ask(links[0], 0), ask(links[1], 1)()];
  return [left(), right];
}
