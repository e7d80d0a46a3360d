// Which values hold a store object. Working out a derivation has evaluated all that went into it, so it is enough to
// look at what is evaluated already: nothing here evaluates, and an option that nobody read is passed over.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { contextLeaves } from "../../../evaluator/base/context.ts";
import { Sym } from "../../../evaluator/base/symbols.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isList, itemsOf } from "../../../evaluator/values/lists.ts";
import { contextOf, isString } from "../../../evaluator/values/strings.ts";
import { peek } from "../../../evaluator/values/thunk.ts";
import type { Lazy, Value } from "../../../evaluator/values/value.ts";
import { attrStep, indexStep, type Selector, type Step } from "../../shared/selectors/selector.ts";
import { hasAttribute } from "../modules/read.ts";

export interface Holder {
  readonly selector: Selector;
  /** The value is that derivation, and not a string that names it. */
  readonly isItself: boolean;
}

const MAX_DEPTH = 14;
/** A larger set is a package set, and not settings. */
const MAX_NAMES = 10_000;

/** What modules are given, which includes whole flakes and other configurations. */
const ARGUMENTS = /^_module$|[sS]pecialArgs$/;

const isSettings = (ev: Evaluator, set: Attrs): boolean => set.weight <= MAX_NAMES && !hasAttribute(ev, set, "_type");

const known = (lazy: Lazy | undefined): Value | undefined => (lazy === undefined ? undefined : peek(lazy));

const contextPaths = (value: Value | undefined): Bytes[] =>
  value !== undefined && isString(value) ? contextLeaves(contextOf(value)).map(({ path }) => path) : [];

/** The store objects that a string names, or that a derivation is, if a path of it has been asked for. */
export function heldBy(ev: Evaluator, value: Value): Bytes[] {
  if (!(value instanceof Attrs)) return contextPaths(value);
  const outputs = known(value.get(Sym.outputs));
  const names = outputs !== undefined && isList(outputs) ? itemsOf(outputs).map(peek) : [];
  const sets = ["out", ...names].map((name) => typeof name === "string" && known(value.lookUp(ev.symbols, name)));
  for (const set of [value, ...sets].filter((each) => each instanceof Attrs)) {
    const paths = [Sym.outPath, Sym.drvPath].flatMap((id) => contextPaths(known(set.get(id))));
    if (paths.length > 0) return paths.slice(0, 1);
  }
  return [];
}

interface Part {
  readonly value: Value;
  readonly steps: readonly Step[];
  /** How many more levels are entered. */
  readonly room: number;
}

/**
 * The holders among the parts of `whole`, which stands at `start`, by the path that they hold. The walk is breadth
 * first, so a set that stands in several places is known by its shortest name.
 */
export function holdersIn(ev: Evaluator, whole: Value, start: Selector, maxDepth = MAX_DEPTH): Map<Bytes, Holder[]> {
  const holders = new Map<Bytes, Holder[]>();
  const seen = new Set<Value>([whole]);
  const parts: Part[] = [{ value: whole, steps: start.steps, room: maxDepth }];

  function visit(lazy: Lazy, above: Part, step: Step): void {
    const value = peek(lazy);
    if (typeof value !== "object" || value === null) return;
    const steps = [...above.steps, step];
    const isSet = value instanceof Attrs && value.get(Sym.outPath) === undefined;
    if (!isSet && !isList(value)) {
      const holder = { selector: { ...start, steps }, isItself: value instanceof Attrs };
      for (const path of new Set(heldBy(ev, value))) {
        if (holders.get(path)?.push(holder) === undefined) holders.set(path, [holder]);
      }
    } else if (above.room > 1 && !(isSet && (seen.has(value) || !isSettings(ev, value)))) {
      seen.add(value);
      // Of a package scope, such as the kernel's, only the packages matter.
      parts.push({ value, steps, room: hasAttribute(ev, value, "callPackage") ? 1 : above.room - 1 });
    }
  }

  for (const part of parts) {
    const { value } = part;
    ev.tick();
    if (isList(value)) for (const [at, item] of itemsOf(value).entries()) visit(item, part, indexStep(at));
    if (!(value instanceof Attrs)) continue;
    for (const [name, lazy] of value.entries(ev.symbols)) if (!ARGUMENTS.test(name)) visit(lazy, part, attrStep(name));
  }
  return holders;
}
