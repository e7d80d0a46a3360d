// Looks one level into a pair of values.

import { contextElements } from "../../../evaluator/base/context.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isFunction } from "../../../evaluator/values/functions.ts";
import { isList, itemsOf } from "../../../evaluator/values/lists.ts";
import { contextOf, isString, type NixString, textOf } from "../../../evaluator/values/strings.ts";
import { NixFloat, NixPath, type Value } from "../../../evaluator/values/value.ts";
import { readable } from "../../shared/text/escape.ts";
import { looksLikeDerivation } from "../values/read.ts";
import { derivationVerdict } from "./derivations.ts";
import { ForeignPath } from "./foreign.ts";
import { functionVerdict } from "./functions.ts";
import { listParts } from "./lists.ts";
import { configPair, isModuleSystem, isSwitchedOff } from "./options.ts";
import { agree, both, bothAre, type Manner, type Outcome, type Pair, SAME, type Sides, type Verdict } from "./pair.ts";
import { setParts } from "./sets.ts";
import { sourcePair } from "./sources.ts";
import { textVerdict } from "./text.ts";

const CHANGED: Verdict = { change: "changed" };

const sameIf = (isEqual: boolean): Verdict => (isEqual ? SAME : CHANGED);

function pathVerdict(paths: Sides<NixPath>, { shelves }: Manner): Verdict {
  if (paths[0].path !== paths[1].path) return CHANGED;
  const [left, right] = bothAre(paths, (path) => path instanceof ForeignPath) ?? [];
  if (!shelves || !left?.source || !right?.source || (left.source === right.source && !left.isMine)) return SAME;
  return sourcePair(shelves, "", [left.source, right.source]).verdict ?? SAME;
}

function stringVerdict(strings: Sides<NixString>, { mask }: Manner): Verdict {
  const texts = both(strings, textOf);
  if (mask && agree(both(texts, mask))) return SAME;
  if (!agree(texts)) return textVerdict(both(texts, readable));
  const kinds = both(strings, (string) => contextElements(contextOf(string)).length > 0);
  return agree(kinds)
    ? SAME
    : { change: "changed", summary: `the same text, ${kinds[1] ? "with" : "without"} context` };
}

function setVerdict(ev: Evaluator, sets: Sides<Attrs>, pair: Pair): Verdict {
  const areDerivations = both(sets, (set) => looksLikeDerivation(ev, set));
  if (!agree(areDerivations)) return CHANGED;
  const byInputs = areDerivations[0] ? derivationVerdict(ev, sets, pair.manner) : undefined;
  if (byInputs) return byInputs;
  if (isSwitchedOff(ev, sets, pair)) return SAME;
  if (sets.every((set) => isModuleSystem(ev, set))) {
    return {
      change: "depends",
      identity: sets,
      parts: () => ({ pairs: [configPair(ev, sets, pair.manner)], same: 0 }),
    };
  }
  return { change: "depends", identity: sets, parts: () => setParts(ev, sets, pair) };
}

function valueVerdict(ev: Evaluator, values: Sides<Value>, pair: Pair): Verdict {
  const [left, right] = values;
  const sets = bothAre(values, (value) => value instanceof Attrs);
  if (sets) return setVerdict(ev, sets, pair);
  const lists = bothAre(values, isList);
  if (lists)
    return { change: "depends", identity: lists, parts: () => listParts(ev, both(lists, itemsOf), pair.manner) };
  const strings = bothAre(values, isString);
  if (strings) return stringVerdict(strings, pair.manner);
  const functions = bothAre(values, isFunction);
  if (functions) return functionVerdict(ev, functions, pair.manner);
  if (left instanceof NixPath && right instanceof NixPath) return pathVerdict([left, right], pair.manner);
  if (left instanceof NixFloat && right instanceof NixFloat) {
    if (Object.is(left.value + 0, right.value + 0)) return SAME;
    return { change: "changed", summary: `${left.value} → ${right.value}` };
  }
  return CHANGED;
}

export function judge(ev: Evaluator, pair: Pair, [left, right]: Sides<Outcome | undefined>): Verdict {
  if (left === right) return SAME;
  if (left === undefined) return { change: "added" };
  if (right === undefined) return { change: "removed" };
  if (left instanceof NixError && right instanceof NixError) return sameIf(left.message === right.message);
  if (left instanceof NixError || right instanceof NixError) return CHANGED;
  return valueVerdict(ev, [left, right], pair);
}
