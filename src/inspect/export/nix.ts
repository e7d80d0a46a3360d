import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Lazy } from "../../../evaluator/values/value.ts";
import { type Limits, Snapshotter } from "./snapshot.ts";
import { writeNix } from "./write.ts";

const CARD_LIMITS: Limits = { values: 60, bytes: 4000, depth: 6, derivations: 60 };

/** A short Nix text of a value, for a card. */
export const showValue = (ev: Evaluator, lazy: Lazy, evaluatedDepth?: number): string =>
  writeNix(new Snapshotter(ev, { ...CARD_LIMITS, evaluatedDepth }, "card").take(lazy));
