// `--break FILE:LINE`: which file is meant, and which of its expressions stand for the line.
import { existsSync, realpathSync } from "node:fs";
import { basename, resolve } from "node:path";
import { decode } from "../../../evaluator/base/bytes.ts";
import type { Location, SourceFile } from "../../../evaluator/base/sources.ts";
import type { Unit } from "../../../evaluator/eval/unit.ts";
import type { Activation } from "../../../evaluator/eval/unwinding.ts";
import { Common, Kind, Lambda, Let, type Node } from "../../../evaluator/syntax/tree.ts";
import { childrenOf } from "../../../evaluator/syntax/walk.ts";
import type { Owned } from "./authors.ts";
import { bindingsIn } from "./bindings.ts";

export const MAX_HITS = 100;

/** Where the evaluation was when something happened. */
export interface Moment {
  /** The watched frames, innermost first. */
  readonly stack: readonly Activation[];
  /** The call of the builtin that made it happen, which is known in any file. */
  readonly caller: Location | null;
}

export interface Breakpoint {
  /** `file:line`, as text. */
  readonly name: string;
  state: "not loaded" | "no code" | "ready";
  count: number;
  /** The first `MAX_HITS`. */
  readonly hits: Moment[];
}

export const newBreakpoint = (name: string, state: Breakpoint["state"]): Breakpoint => ({
  name,
  state,
  count: 0,
  hits: [],
});

const realOf = (path: string): string => (existsSync(path) ? realpathSync(path) : path);

/** A file of that name in the current folder comes first. Otherwise it is the end of a name as nixplore shows it. */
export function isMeant(target: Owned, typed: string, source: SourceFile): boolean {
  if (!source.isFile) return false;
  const here = resolve(target.spec.cwd, typed);
  const real = decode(target.evaluator.files.physical(source.name) ?? source.name);
  if (existsSync(here)) return realOf(real) === realOf(here);
  return basename(real) === basename(typed) && `/${target.ownership().nameOf(source.name)}`.endsWith(`/${typed}`);
}

/** The outermost expressions that start on a line, the values that are bound there, and the bodies of its functions. */
export function stopsOn(unit: Unit, line: number): Node[] {
  const { words, source } = unit;
  const isOnLine = (node: Node): boolean => source.locate(words[node + Common.Offset]).line === line;
  const stops: Node[] = [];
  // `owed`: it stands for the line wherever it starts. `covered`: a stop around it runs whenever it does.
  const pending: [node: Node, state: "open" | "owed" | "covered"][] = [[unit.root, "open"]];
  for (const [node, state] of pending) {
    const kind: Kind = words[node];
    const isDue = state === "owed" || (state === "open" && isOnLine(node));
    if (kind === Kind.Lambda) {
      const isOwed = state === "owed" || isOnLine(node);
      for (const [child] of childrenOf(words, node)) {
        if (child !== 0) pending.push([child, isOwed && child === words[node + Lambda.Body] ? "owed" : "open"]);
      }
      continue;
    }
    const set = kind === Kind.Let ? words[node + Let.Bindings] : kind === Kind.Set ? node : 0;
    const bindings = set === 0 ? [] : bindingsIn(unit, set);
    const isText = kind === Kind.IndentedText || kind === Kind.Index || kind === Kind.InheritedFrom;
    const isStop = isDue && !isText && !bindings.some(({ binding }) => isOnLine(binding));
    if (isStop) stops.push(node);
    const inner = isStop || state === "covered" ? "covered" : "open";
    for (const { binding, value } of bindings) {
      const isOwed = inner === "open" && isOnLine(binding);
      pending.push([value, isOwed ? "owed" : inner]);
    }
    if (kind === Kind.Let) pending.push([words[node + Let.Body], inner]);
    if (set !== 0 || isText) continue;
    for (const [child] of childrenOf(words, node)) if (child !== 0) pending.push([child, inner]);
  }
  return stops;
}
