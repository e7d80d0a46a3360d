// The module system's rules for `mkIf`, `mkMerge`, `mkOverride` and `mkOrder`, applied once more here because it
// forgets what we want to show: the line of each definition, and those that lost.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Position } from "../../../evaluator/base/sources.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import type { Lazy } from "../../../evaluator/values/value.ts";
import { withoutRepeats } from "../../target/quiet.ts";
import { attribute, tryForce } from "../values/read.ts";
import { bytesAttribute, bytesOf, itemsAttribute, lazyAttribute, numberAttribute } from "./read.ts";

export interface Definition {
  /** As the module system names it. Not always a path. */
  readonly file: Bytes;
  readonly value: Lazy;
  /** Of the innermost attribute that leads to the value. */
  readonly position: Position;
  /** Absent where no `mkOverride` applies. */
  readonly priority?: number;
  readonly order?: number;
  /** Of the `mkIf`s around it. They are evaluated only for the option that is asked about. */
  readonly conditions?: readonly Lazy[];
}

export interface Outcome {
  /** In the order in which they are merged. */
  readonly winners: readonly Definition[];
  readonly losers: readonly Definition[];
}

export const NORMAL_PRIORITY = 100;
export const DEFAULT_PRIORITY = 1500;
const NORMAL_ORDER = 1000;

/** What to do with a definition, asked before its value is evaluated. */
type Judge = (definition: Definition) => "drop" | "keep" | "open";

/** Strips the wrappers off a definition. */
function unwrap(ev: Evaluator, definition: Definition, judge: Judge): Definition[] {
  const verdict = judge(definition);
  if (verdict !== "open") return verdict === "keep" ? [definition] : [];
  ev.tick();
  const value = tryForce(definition.value);
  const inner = (changes: Partial<Definition>): Definition[] =>
    unwrap(ev, { ...definition, value: lazyAttribute(ev, value, "content"), ...changes }, judge);
  switch (bytesAttribute(ev, value, "_type")) {
    case "merge":
      return itemsAttribute(ev, value, "contents").flatMap((item) => inner({ value: item }));
    case "if":
      return inner({ conditions: [...(definition.conditions ?? []), lazyAttribute(ev, value, "condition")] });
    case "override":
      return inner({ priority: definition.priority ?? numberAttribute(ev, value, "priority") });
    case "order":
      return inner({ order: numberAttribute(ev, value, "priority") });
    case "definition":
      return inner({
        file: bytesAttribute(ev, value, "file") ?? definition.file,
        value: lazyAttribute(ev, value, "value"),
      });
    default:
      return [definition];
  }
}

const unwrapAll = (ev: Evaluator, definitions: readonly Definition[], judge: Judge): Definition[] =>
  withoutRepeats(ev, () => definitions.flatMap((definition) => unwrap(ev, definition, judge)));

const holds = ({ conditions = [] }: Definition): boolean =>
  conditions.every((condition) => tryForce(condition) === true);

/** Those whose conditions hold, with their values evaluated and free of wrappers. */
export const opened = (ev: Evaluator, definitions: readonly Definition[]): Definition[] =>
  unwrapAll(ev, definitions, (definition) => (holds(definition) ? "open" : "drop"));

/** Those whose conditions hold. As in the module system, what has a priority is not evaluated: it may yet lose. */
export const active = (ev: Evaluator, definitions: readonly Definition[]): Definition[] =>
  unwrapAll(ev, definitions, (each) => (!holds(each) ? "drop" : each.priority === undefined ? "open" : "keep"));

/** Where a set writes a name. A position in `libFolder` is a helper's, and tells nothing. */
export function tellingPosition(ev: Evaluator, set: Attrs, name: Bytes, libFolder: Bytes): Position | undefined {
  const position = set.positionOf(ev.symbols.intern(name)) ?? 0;
  return ev.sources.fileAt(position)?.name.startsWith(libFolder) === false ? position : undefined;
}

/** What definitions of a set say about one of its names. */
export function narrow(ev: Evaluator, definitions: readonly Definition[], name: Bytes, libFolder: Bytes): Definition[] {
  return unwrapAll(ev, definitions, () => "open").flatMap((definition) => {
    const set = tryForce(definition.value);
    const value = set instanceof Attrs ? set.lookUp(ev.symbols, name) : undefined;
    if (!(set instanceof Attrs) || value === undefined) return [];
    return [{ ...definition, value, position: tellingPosition(ev, set, name, libFolder) ?? definition.position }];
  });
}

export const priorityOf = (definition: Definition): number => definition.priority ?? NORMAL_PRIORITY;

/** The values of the losers are left as they are. */
export function decide(ev: Evaluator, definitions: readonly Definition[]): Outcome {
  const rivals = active(ev, definitions);
  const best = rivals.reduce((lowest, definition) => Math.min(lowest, priorityOf(definition)), Infinity);
  const winners = opened(
    ev,
    rivals.filter((definition) => priorityOf(definition) === best),
  );
  return {
    winners: winners.sort((left, right) => (left.order ?? NORMAL_ORDER) - (right.order ?? NORMAL_ORDER)),
    losers: rivals.filter((definition) => priorityOf(definition) !== best),
  };
}

/** The definitions that an evaluated option reports, which are the truth, with the lines of the same ones in `found`. */
export function reconcile(ev: Evaluator, option: Attrs, found: Outcome): Outcome | undefined {
  if (attribute(ev, option, "definitions") === undefined) return undefined;
  const priority = numberAttribute(ev, option, "highestPrio");
  const files = itemsAttribute(ev, option, "files");
  const unpaired = found.winners.filter((definition) => priorityOf(definition) === priority);
  const winners = itemsAttribute(ev, option, "definitions").map((value, index): Definition => {
    const file = bytesOf(ev, tryForce(files[index])) ?? "";
    const at = unpaired.findIndex((definition) => definition.file === file);
    const [twin] = at < 0 ? [] : unpaired.splice(at, 1);
    return { file, value, priority, position: twin?.position ?? 0, order: twin?.order };
  });
  const candidates = [...found.winners, ...found.losers];
  return { winners, losers: candidates.filter((definition) => priorityOf(definition) > (priority ?? Infinity)) };
}
