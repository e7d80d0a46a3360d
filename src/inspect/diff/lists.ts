// Aligns two lists, so that an inserted item does not make every later one differ. Items are matched by a shallow
// key, which is only a hint: matched items are still compared in full.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { parseDrvName } from "../../../evaluator/formats/versions.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { type Items, isList, itemsOf } from "../../../evaluator/values/lists.ts";
import { isString, textOf } from "../../../evaluator/values/strings.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import { type Lazy, typeOf } from "../../../evaluator/values/value.ts";
import { indexStep } from "../../shared/selectors/selector.ts";
import { previewOf } from "../rows/preview.ts";
import { looksLikeDerivation, textAttribute } from "../values/read.ts";
import { align, type Gap } from "./align.ts";
import { both, type Manner, type Pair, type Parts, type Sides } from "./pair.ts";
import { withoutHashes } from "./text.ts";

const KEY_DEPTH = 2;
const KEY_PARTS = 12;
/** Beyond this many possible couples in one gap, items are coupled in order instead of by likeness. */
const MAX_COUPLES = 10_000;

/** The item's kind, then what can be seen of it without going deep. */
function features(ev: Evaluator, lazy: Lazy, depth = KEY_DEPTH): string[] {
  ev.tick();
  const value = attempt(() => force(lazy));
  if (value instanceof NixError) return ["error", value.message];
  if (isString(value)) return ["scalar", `"${withoutHashes(textOf(value))}`];
  if (looksLikeDerivation(ev, value))
    return [`derivation ${parseDrvName(textAttribute(ev, value, "name") ?? "").name}`];
  if (!(value instanceof Attrs || isList(value))) return ["scalar", previewOf(ev, value).fingerprint];
  if (depth === 0) return [typeOf(value)];
  const inner = (part: Lazy): string => features(ev, part, depth - 1).join("\0");
  if (isList(value)) return ["list", ...itemsOf(value).slice(0, KEY_PARTS).map(inner)];
  const names = value.names(ev.symbols).slice(0, KEY_PARTS);
  return ["set", ...names.map((name) => `${name}=${inner(value.lookUp(ev.symbols, name) ?? null)}`)];
}

type Couple = Sides<number | undefined>;

/** Within a gap, takes an item as changed rather than replaced where the other side has one like it. */
function coupleGap({ left, leftEnd, right, rightEnd }: Gap, [lefts, rights]: Sides<string[][]>): Couple[] {
  const isEven = leftEnd - left === rightEnd - right;
  const isSmall = (leftEnd - left) * (rightEnd - right) <= MAX_COUPLES;
  const likeness = (x: number, y: number): number => {
    if (lefts[x][0] !== rights[y][0]) return 0;
    const inStep = isEven && x - left === y - right ? 0.5 : 0;
    return lefts[x].filter((feature, at) => at > 0 && rights[y].includes(feature)).length + inStep;
  };
  const couples: Couple[] = [];
  let y = right;
  for (let x = left; x < leftEnd; x++) {
    let best: number | undefined;
    for (let next = y, most = 0; next < (isSmall ? rightEnd : Math.min(y + 1, rightEnd)); next++) {
      if (likeness(x, next) > most) [best, most] = [next, likeness(x, next)];
    }
    const suitsNextBetter = best !== undefined && x + 1 < leftEnd && likeness(x + 1, best) > likeness(x, best);
    if (best === undefined || suitsNextBetter) couples.push([x, undefined]);
    else {
      while (y < best) couples.push([undefined, y++]);
      couples.push([x, y++]);
    }
  }
  while (y < rightEnd) couples.push([undefined, y++]);
  return couples;
}

function couplesOf(ev: Evaluator, items: Sides<Items>): Couple[] {
  const seen = both(items, (side) => side.map((item) => features(ev, item)));
  const couples: Couple[] = [];
  let [x, y] = [0, 0];
  for (const gap of align(...both(seen, (side) => side.map((item) => item.join("\0"))))) {
    while (x < gap.left) couples.push([x++, y++]);
    for (const couple of coupleGap(gap, seen)) couples.push(couple);
    [x, y] = [gap.leftEnd, gap.rightEnd];
  }
  while (x < items[0].length) couples.push([x++, y++]);
  return couples;
}

export function listParts(ev: Evaluator, lists: Sides<Items>, manner: Manner): Parts {
  const [left, right] = lists;
  const shorter = Math.min(left.length, right.length);
  let start = 0;
  let end = 0;
  while (start < shorter && left[start] === right[start]) start++;
  while (start + end < shorter && left.at(-1 - end) === right.at(-1 - end)) end++;
  const middles = both(lists, (items) => items.slice(start, items.length - end));
  const couples = couplesOf(ev, middles).map((couple) => both(couple, (at) => (at === undefined ? at : start + at)));
  const pairs = couples.flatMap(([x, y]): Pair[] => {
    const values = [x === undefined ? x : left[x], y === undefined ? y : right[y]] as const;
    const steps = both([x, y], (at) => (at === undefined ? at : indexStep(at)));
    return values[0] === values[1] ? [] : [{ label: `[${y ?? x}]`, values, steps, manner }];
  });
  return { pairs, same: start + end + couples.length - pairs.length };
}
