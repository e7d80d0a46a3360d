/** Builtins that ask a function about every item of a list. */

import { Sym, type SymbolId } from "../base/symbols.ts";
import { call, call2 } from "../eval/call.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs, AttrsBuilder } from "../values/attrs.ts";
import { expectBool, expectFunction, expectPlainString } from "../values/expect.ts";
import type { Builtin } from "../values/functions.ts";
import type { Items } from "../values/lists.ts";
import { shapeOf } from "../values/shape.ts";
import { force } from "../values/thunk.ts";
import type { Lazy, Value } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

const PARTITION = shapeOf(Sym.right, Sym.wrong);

/** Whether the predicate gives `answer` for some item. */
function someGives(ev: Evaluator, answer: boolean, predicate: Value, items: Items): boolean {
  for (let i = 0; i < items.length; i++) if (expectBool(ev, call(ev, predicate, items[i])) === answer) return true;
  return false;
}

function filter(ev: Evaluator, f: Lazy, items: Items): Items {
  if (items.length === 0) return items;
  const predicate = expectFunction(ev, f);
  const kept: Lazy[] = [];
  for (let i = 0; i < items.length; i++) if (expectBool(ev, call(ev, predicate, items[i]))) kept.push(items[i]);
  // A pushed array has room to spare; its copy has none.
  return kept.length === items.length ? items : kept.slice();
}

function groupBy(ev: Evaluator, f: Value, items: Items): Attrs {
  const groups = new Map<SymbolId, Lazy[]>();
  for (const item of items) {
    const id = ev.symbols.intern(expectPlainString(ev, call(ev, f, item)));
    const group = groups.get(id);
    if (group === undefined) groups.set(id, [item]);
    else group.push(item);
  }
  const builder = new AttrsBuilder();
  for (const [id, group] of groups) builder.add(id, group);
  return builder.finish();
}

/** A stable merge sort. JavaScript's own needs a three-way answer, which would take two calls for each pair. */
function mergeSort(items: Items, isBefore: (a: Lazy, b: Lazy) => boolean): Items {
  if (items.length < 2) return items;
  const left = mergeSort(items.slice(0, items.length >> 1), isBefore);
  const right = mergeSort(items.slice(items.length >> 1), isBefore);
  const merged = new Array<Lazy>(items.length);
  for (let i = 0, l = 0, r = 0; i < merged.length; i++) {
    merged[i] = l === left.length || (r < right.length && isBefore(right[r], left[l])) ? right[r++] : left[l++];
  }
  return merged;
}

const testing = [arg.function("predicate"), arg.list("list")] as const;

export const foldBuiltins: Builtin[] = [
  builtin({
    name: "foldl'",
    args: [arg.function("step"), arg.lazy("start"), arg.list("list")],
    doc: "Runs `step accumulator item` over `list` from the left, beginning with `start`, and forces each result.",
    run(ev, step, start, items) {
      let accumulator = start;
      for (let i = 0; i < items.length; i++) accumulator = call2(ev, step, accumulator, items[i]);
      return force(accumulator);
    },
  }),
  builtin({
    name: "filter",
    args: [arg.lazy("predicate"), arg.list("list")],
    doc: "The items of `list` for which `predicate` is true.",
    run: filter,
  }),
  builtin({
    name: "any",
    args: testing,
    doc: "Whether `predicate` is true for some item. It stops at the first.",
    run: (ev, predicate, items) => someGives(ev, true, predicate, items),
  }),
  builtin({
    name: "all",
    args: testing,
    doc: "Whether `predicate` is true for every item. It stops at the first exception.",
    run: (ev, predicate, items) => !someGives(ev, false, predicate, items),
  }),
  builtin({
    name: "partition",
    args: testing,
    doc: "Parts `list` into `right`, the items for which `predicate` is true, and `wrong`, the rest.",
    run(ev, predicate, items) {
      const sides: [Lazy[], Lazy[]] = [[], []];
      for (const item of items) {
        force(item);
        sides[expectBool(ev, call(ev, predicate, item)) ? 0 : 1].push(item);
      }
      return new Attrs(PARTITION, sides);
    },
  }),
  builtin({
    name: "groupBy",
    args: [arg.function("f"), arg.list("list")],
    doc: "A set of lists: each item is filed under the name that `f` gives for it.",
    run: groupBy,
  }),
  builtin({
    name: "sort",
    args: [arg.lazy("isBefore"), arg.list("list")],
    doc: "Sorts `list` by `isBefore a b`, such as `lessThan`. Items that tie keep their order.",
    run(ev, f, items) {
      if (items.length === 0) return items;
      const isBefore = expectFunction(ev, f);
      for (const item of items) force(item);
      return mergeSort(items, (a, b) => expectBool(ev, call2(ev, isBefore, a, b)));
    },
  }),
];
