// Who caused a warning.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Location } from "../../../evaluator/base/sources.ts";
import { positionOf } from "../../../evaluator/eval/expr.ts";
import type { Activation } from "../../../evaluator/eval/unwinding.ts";
import type { Authors } from "./authors.ts";
import { definitionsIn } from "./mentions.ts";
import type { Settings } from "./settings.ts";

export interface Cause {
  /** My innermost frame, or my definitions that the warning is about. */
  readonly mine: readonly Location[];
  /** The innermost frame of a library, if none of mine is closer. */
  readonly theirs?: Location;
}

const MAX_PLACES = 3;

export const locationOf = ({ expr }: Activation): Location => expr.unit.ev.sources.locate(positionOf(expr)) as Location;

export function causeOf(
  { authors, settings }: { authors: Authors; settings: Settings },
  text: Bytes,
  stack: readonly Activation[],
  caller: Location | null,
): Cause {
  const isMine = ({ file }: Location): boolean => authors.of(file) === "me";
  // A hot expression is no longer on the stack, but a call of `warn` always knows its place.
  if (caller !== null && isMine(caller)) return { mine: [caller] };
  // `lib` says what modules have collected in `config.warnings`. The frames are then only those that asked for the system.
  const isCollected = caller === null || authors.of(caller.file) === "plumbing";
  const defined = isCollected ? definitionsIn(settings, text).filter(isMine) : [];
  if (defined.length > 0) return { mine: defined };
  const frames = stack.map(locationOf);
  const mine = frames.find(isMine);
  const theirs = frames[0] ?? caller ?? undefined;
  return { mine: mine === undefined ? [] : [mine], theirs: theirs === mine ? undefined : theirs };
}

export function describeCause(authors: Authors, { mine, theirs }: Cause): string {
  const places = [...new Set(mine.map((at) => authors.placeOf(at)))].slice(0, MAX_PLACES).join(", ");
  const library = theirs && authors.placeOf(theirs);
  if (places !== "") return `caused by ${places}${library ? `, through ${library}` : ""}`;
  return `no file of yours was on the way${library ? `; it came from ${library}` : ""}`;
}
