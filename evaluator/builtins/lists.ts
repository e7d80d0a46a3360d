/** Building lists and taking them apart. */
import { NixError } from "../errors/error.ts";
import { call } from "../eval/call.ts";
import { areItemsEqual } from "../eval/equality.ts";
import { applying } from "../eval/mapping.ts";
import type { Evaluator } from "../evaluator.ts";
import { expectFunction, expectItems, expectList } from "../values/expect.ts";
import type { Builtin } from "../values/functions.ts";
import { checkListLength, concatItems, type Items } from "../values/lists.ts";
import { deferEach, force, Thunk } from "../values/thunk.ts";
import type { Int, Lazy } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

/** With its place in the list. */
const BYTES_PER_THUNK = 48;

function genList(ev: Evaluator, generator: Lazy, size: Int): Items {
  const items = new Array<Lazy>(checkListLength(size, BYTES_PER_THUNK));
  const step = applying(ev, expectFunction(ev, generator));
  for (let i = 0; i < items.length; i++) items[i] = new Thunk(step, i);
  return items;
}

function concatLists(ev: Evaluator, items: Items): Items {
  const lists = new Array<Items>(items.length);
  for (let i = 0; i < items.length; i++) lists[i] = expectItems(ev, items[i]);
  return concatItems(lists);
}

function concatMap(ev: Evaluator, callee: ReturnType<typeof expectFunction>, items: Items): Items {
  const lists = new Array<Items>(items.length);
  for (let i = 0; i < items.length; i++) lists[i] = expectItems(ev, call(ev, callee, items[i]));
  return concatItems(lists);
}

export const listBuiltins: Builtin[] = [
  builtin({
    name: "length",
    args: [arg.any("list")],
    doc: "How many items `list` has.",
    run: (ev, list) => expectList(ev, list).length,
  }),
  builtin({
    name: "head",
    args: [arg.list("list")],
    doc: "The first item of `list`, which must have one.",
    run(_, items) {
      if (items.length === 0) throw new NixError("'builtins.head' called on an empty list");
      return force(items[0]);
    },
  }),
  builtin({
    name: "tail",
    args: [arg.list("list")],
    doc: "A copy of `list` without its first item, which it must have.",
    run(_, items) {
      if (items.length === 0) throw new NixError("'builtins.tail' called on an empty list");
      return items.slice(1);
    },
  }),
  builtin({
    name: "elemAt",
    args: [arg.lazy("list"), arg.int("index")],
    doc: "The item of `list` at `index`, counting from 0.",
    run(ev, list, index) {
      const items = expectItems(ev, list);
      if (index >= 0 && index < items.length) return force(items[index as number]);
      throw new NixError(`'builtins.elemAt' called with index ${index} on a list of size ${items.length}`);
    },
  }),
  builtin({
    name: "elem",
    args: [arg.lazy("item"), arg.list("list")],
    doc: "Whether some item of `list` equals `item`.",
    run(ev, wanted, items) {
      for (let i = 0; i < items.length; i++) if (areItemsEqual(ev, wanted, items[i])) return true;
      return false;
    },
  }),
  builtin({
    name: "map",
    global: true,
    args: [arg.lazy("f"), arg.list("list")],
    doc: "The list of `f item` for each item. A call is made only when its result is needed.",
    run(ev, f, items) {
      if (items.length === 0) return items;
      checkListLength(items.length, BYTES_PER_THUNK);
      return deferEach(items, applying(ev, expectFunction(ev, f)));
    },
  }),
  builtin({
    name: "genList",
    args: [arg.lazy("f"), arg.int("length")],
    doc: "The list `[ (f 0) (f 1) … ]`, with `length` items.",
    run: genList,
  }),
  builtin({
    name: "concatLists",
    args: [arg.list("lists")],
    doc: "Joins a list of lists into one list.",
    run: concatLists,
  }),
  builtin({
    name: "concatMap",
    args: [arg.function("f"), arg.list("list")],
    doc: "Joins the lists that `f` gives for the items of `list`.",
    run: concatMap,
  }),
];
