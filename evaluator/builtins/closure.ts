import type { Bytes } from "../base/bytes.ts";
import { call } from "../eval/call.ts";
import { isLess } from "../eval/equality.ts";
import type { Evaluator } from "../evaluator.ts";
import { STORE_DIR, storePathOf } from "../store/paths.ts";
import { UnspelledString } from "../store/unspelled.ts";
import type { Attrs } from "../values/attrs.ts";
import { expectAttr, expectAttrs, expectFunction, expectItems } from "../values/expect.ts";
import type { Builtin } from "../values/functions.ts";
import type { Items } from "../values/lists.ts";
import { isString, textOf } from "../values/strings.ts";
import { force } from "../values/thunk.ts";
import { isInt, type Lazy, NixFloat, NixPath, type Value } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

/** Nix keeps keys in a tree ordered by `<`, so two keys that cannot be compared are an error. */
class KeySet {
  private first: Value | undefined;
  private readonly scalars = new Set<unknown>();
  /** The paths of keys that are not spelled yet. Empty once any key is a string in the store. */
  private readonly waiting = new Set<Bytes>();
  private hasStorePaths = false;
  private readonly others: Value[] = [];

  constructor(private readonly ev: Evaluator) {}

  /** Whether the key is new. */
  add(key: Value): boolean {
    if (this.first === undefined) this.first = key;
    else if (!isString(key) || !isString(this.first)) isLess(this.ev, key, this.first);
    if (key instanceof UnspelledString && this.canWait(key)) return this.waiting.size < this.waiting.add(key.path).size;
    const scalar = scalarOf(key);
    if (typeof scalar === "string" && scalar.startsWith(STORE_DIR)) this.spellWaiting();
    if (scalar !== undefined) return this.scalars.size < this.scalars.add(scalar).size;
    let low = 0;
    for (let high = this.others.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (isLess(this.ev, this.others[middle], key)) low = middle + 1;
      else high = middle;
    }
    if (low < this.others.length && !isLess(this.ev, key, this.others[low])) return false;
    this.others.splice(low, 0, key);
    return true;
  }

  /** Two paths in one tree are equal exactly if their strings are, and no string outside the store equals either. */
  private canWait({ path }: UnspelledString): boolean {
    const [other = path] = this.waiting;
    return !this.hasStorePaths && storePathOf(other) === storePathOf(path);
  }

  private spellWaiting(): void {
    this.hasStorePaths = true;
    for (const path of this.waiting) this.scalars.add(this.ev.files.spell(path));
    this.waiting.clear();
  }
}

function scalarOf(key: Value): unknown {
  if (isString(key)) return textOf(key);
  if (key instanceof NixPath) return key.path;
  return key instanceof NixFloat ? key.value : isInt(key) ? key : undefined;
}

function genericClosure(ev: Evaluator, args: Attrs): Items {
  const queue = [...expectItems(ev, expectAttr(ev, args, "startSet"))];
  if (queue.length === 0) return queue;
  const operator = expectFunction(ev, expectAttr(ev, args, "operator"));
  const keys = new KeySet(ev);
  const result: Lazy[] = [];
  for (const item of queue) {
    if (!keys.add(force(expectAttr(ev, expectAttrs(ev, item), "key")))) continue;
    result.push(item);
    for (const successor of expectItems(ev, call(ev, operator, item))) {
      force(successor);
      queue.push(successor);
    }
  }
  return result;
}

export const closureBuiltins: Builtin[] = [
  builtin({
    name: "genericClosure",
    args: [arg.attrs("{ startSet, operator }")],
    doc: "Lists all that can be reached from `startSet`, breadth first, where `operator item` lists an item's successors. Items are sets, and each `key` is taken once.",
    run: genericClosure,
  }),
];
