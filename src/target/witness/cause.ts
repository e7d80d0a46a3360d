// Who caused a warning, or a failed assertion.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Location } from "../../../evaluator/base/sources.ts";
import { positionOf } from "../../../evaluator/eval/expr.ts";
import type { Activation } from "../../../evaluator/eval/unwinding.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import { isRunning, Thunk } from "../../../evaluator/values/thunk.ts";
import type { Authors } from "./authors.ts";
import type { Moment } from "./breakpoints.ts";
import { definitionsIn } from "./mentions.ts";
import type { Settings } from "./settings.ts";

export interface Cause {
  /** My innermost frame, or my definitions that the message is about. */
  readonly mine: readonly Location[];
  /** The library's line that is closest to it, if none of mine is closer. */
  readonly theirs?: Location;
  /** Where nothing of mine is known to be the cause: what I set of the options of that library's module. */
  readonly related?: readonly Location[];
}

/** A watched expression, and the package that it gave. */
export type GivenPackage = Activation & { readonly value: Attrs };

interface Knowledge {
  readonly authors: Authors;
  readonly settings: Settings;
  readonly packages: readonly GivenPackage[];
}

const MAX_PLACES = 3;
const WORDS_IN_PHRASE = 4;
const NEARBY = 200;
const MAX_NAME = 200;
const MAX_PHRASES = 4;

export const locationOf = ({ expr }: Activation): Location => expr.unit.ev.sources.locate(positionOf(expr)) as Location;

/** Where a message is written. Its runs of plain words are likely to stand in the source as they are. */
function whereWritten({ settings }: Knowledge, message: Bytes): Location | undefined {
  const find = (phrase: Bytes, files: typeof settings.myFiles): Location | undefined => {
    const holders = files.filter(({ bytes }) => bytes.includes(phrase, 0, "latin1"));
    return holders.length === 1 ? holders[0].locate(holders[0].bytes.indexOf(phrase, 0, "latin1")) : undefined;
  };
  const phrases = message.match(new RegExp(`(?<!\\S)[A-Za-z]+(?: [A-Za-z]+){${WORDS_IN_PHRASE - 1}}`, "g")) ?? [];
  let found = find(`"${message}"`, settings.myFiles);
  for (const phrase of phrases.slice(0, MAX_PHRASES)) found ??= find(phrase, settings.loaded);
  return found;
}

const myDefinitionsIn = ({ authors, settings }: Knowledge, message: Bytes): Location[] =>
  definitionsIn(settings, message).filter(({ file }) => authors.of(file) === "me");

/** For an item of `config.warnings` or `config.assertions`, whose module has long returned when it is said. */
export function causeOfCollected(knowledge: Knowledge, text: Bytes): Cause {
  const { authors, settings } = knowledge;
  const message = text
    .replace(/\x1b\[[\d;]*m/g, "")
    .replace(/^(trace: )?((evaluation )?warning: )?(\S+ profile: )?/, "")
    .trim();
  const defined = myDefinitionsIn(knowledge, message);
  const written = whereWritten(knowledge, message);
  if (written !== undefined && authors.of(written.file) === "me") return { mine: [written, ...defined] };
  if (defined.length > 0 || written === undefined) return { mine: defined };
  return { mine: [], theirs: written, related: settings.bearingOn(written.file, [written.line]) };
}

/** My innermost frame, and the library between it and the one that warns. */
export function causeOnStack({ authors }: Knowledge, { stack, caller }: Moment): Cause {
  const isMine = ({ file }: Location): boolean => authors.of(file) === "me";
  // A hot expression is no longer on the stack, but a call of `warn` always knows its place.
  if (caller !== null && isMine(caller)) return { mine: [caller] };
  const frames = stack.map(locationOf);
  const mine = frames.find(isMine);
  // The file that warns is seldom at fault; the one that used it is.
  const user = frames.find(({ file }) => file !== caller?.file);
  if (mine === undefined) return { mine: [], theirs: user ?? caller ?? undefined };
  return { mine: [mine], theirs: user === mine ? undefined : user };
}

/**
 * A deprecated package warns when it is used, long after the line that named it has returned. These are the lines that
 * gave a package of which a part is being evaluated, the latest first.
 */
function linesOfPackagesInUse({ packages }: Knowledge): Location[] {
  const isInUse = ({ value }: GivenPackage): boolean =>
    value.values.some((part) => part instanceof Thunk && isRunning(part));
  return packages.filter(isInUse).map(locationOf).reverse();
}

/** Whether the name that is written at a place is a word of the message. */
function isNamedIn(text: Bytes, { file, offset }: Location): boolean {
  const name = /^[\w.-]+/
    .exec(file.slice(offset, offset + MAX_NAME))?.[0]
    .split(".")
    .at(-1);
  return name !== undefined && text.split(/[^\w-]+/).includes(name);
}

/** `lib.showWarnings` folds over `config.warnings`, and home-manager and nix-darwin each have a fold of their own. */
function showsCollected({ authors }: Knowledge, { file, offset }: Location): boolean {
  if (authors.of(file) === "plumbing") return file.name.endsWith("/lists.nix");
  return file.slice(Math.max(0, offset - NEARBY), offset + NEARBY).includes("config.warnings");
}

export function causeOfWarning(knowledge: Knowledge, text: Bytes, moment: Moment): Cause {
  const { authors } = knowledge;
  const { caller } = moment;
  const isMine = ({ file }: Location): boolean => authors.of(file) === "me";
  const onStack = causeOnStack(knowledge, moment);
  const collected = (): Cause => {
    const cause = causeOfCollected(knowledge, text);
    return cause.mine.length > 0 || cause.theirs !== undefined ? cause : onStack;
  };
  if (onStack.mine[0] === caller) return onStack;
  // The frames are then only those that asked for the whole system.
  if (caller !== null && showsCollected(knowledge, caller)) return collected();
  const inUse = linesOfPackagesInUse(knowledge);
  const named = inUse.filter((at) => isNamedIn(text, at));
  if (named.some(isMine)) return { mine: named.filter(isMine) };
  if (onStack.mine[0]?.file.isFile) return onStack;
  const defined = myDefinitionsIn(knowledge, text);
  if (defined.length > 0) return { mine: defined };
  const theirs = named[0] ?? onStack.theirs;
  const asking = inUse.find(isMine);
  if (asking !== undefined) return { mine: [asking], theirs };
  return theirs === undefined && onStack.mine.length === 0 ? collected() : { ...onStack, theirs };
}

export function describeCause(authors: Authors, { mine, theirs, related = [] }: Cause): string {
  const list = (places: readonly Location[]): string =>
    [...new Set(places.map((at) => authors.placeOf(at)))].slice(0, MAX_PLACES).join(", ");
  const library = theirs && authors.placeOf(theirs);
  if (mine.length > 0) return `caused by ${list(mine)}${library ? `, through ${library}` : ""}`;
  const hint = related.length > 0 ? `, whose options you set at ${list(related)}` : "";
  return `no file of yours was on the way${library ? `; it came from ${library}${hint}` : ""}`;
}
