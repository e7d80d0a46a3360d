// Which settings a definition hangs on. Its module is run once for each setting that it read, with another value for
// that one, to see whether the definition is then gone.

import type { Definition } from "../modules/definitions.ts";
import type { Run } from "./evaluation.ts";
import { type Change, pathKey, type Reading } from "./spy.ts";

export interface Switch extends Reading {
  /** With the other value, the module gives nothing of the kind any more. */
  readonly isEnough: boolean;
}

export interface Trial {
  readonly reading: Reading;
  readonly change: Change;
}

/** Of the settings that a module reads, the first ones are its conditions; a long text may read hundreds more. */
const MAX_TRIALS = 16;

/** The innermost condition comes first. `first` is the run without changes. */
export function switchesOf(
  definition: Definition,
  first: Run,
  trials: readonly Trial[],
  run: (changes: readonly Change[]) => Run,
): Switch[] {
  const isGone = ({ definitions }: Run): boolean =>
    definitions.every(({ position }) => position !== definition.position);
  const seen = new Set(first.readings.map(({ path }) => pathKey(path)));
  const found = trials.slice(0, MAX_TRIALS).flatMap(({ reading, change }): Switch[] => {
    const result = run([change]);
    if (isGone(result)) return [{ ...reading, isEnough: result.definitions.length === 0 }];
    // In `a || b`, the second is read only once the first is off.
    const others = result.readings.filter(({ path, value }) => value === true && !seen.has(pathKey(path)));
    const isEither = others.length > 0 && isGone(run([change, ...others.map(({ path }) => ({ path, value: false }))]));
    return isEither ? [...others, reading].map((each) => ({ ...each, isEnough: false })) : [];
  });
  // Emptying a collection undoes whatever one flag in it does, and the flag says more.
  const isAroundAnother = (outer: Switch): boolean =>
    found.some(({ path }) => pathKey(path).startsWith(`${pathKey(outer.path)}\0`));
  return found.filter((each) => !isAroundAnother(each)).reverse();
}
