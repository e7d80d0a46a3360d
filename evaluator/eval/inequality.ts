import type { Bytes } from "../base/bytes.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs } from "../values/attrs.ts";
import { printBriefly } from "../values/brief.ts";
import { describeType } from "../values/expect.ts";
import { type Items, isList, itemsOf } from "../values/lists.ts";
import { force } from "../values/thunk.ts";
import { typeOf, type Value } from "../values/value.ts";
import { areEqual, outPathsOf } from "./equality.ts";

/** The first difference between two values, in the words of a failed `assert a == b`. Null if there is none. */
export function explainInequality(ev: Evaluator, a: Value, b: Value): Bytes | null {
  const show = (value: Value): Bytes => `'${printBriefly(ev, value)}'`;
  if (isList(a) && isList(b)) {
    if (a.length === b.length) return firstDifference(ev, itemsOf(a), itemsOf(b));
    const sizes = `list of size '${a.length}' is not equal to list of size '${b.length}'`;
    return `${sizes}, left hand side is ${show(a)}, right hand side is ${show(b)}`;
  }
  if (a instanceof Attrs && b instanceof Attrs) {
    const outPaths = outPathsOf(a, b);
    if (outPaths !== null) return firstDifference(ev, [outPaths[0]], [outPaths[1]]);
    if (a.size !== b.size) return `attribute names of attribute set ${show(a)} differs from attribute set ${show(b)}`;
    const odd = a.shape.ids.find((id) => b.get(id) === undefined);
    if (odd === undefined) return firstDifference(ev, a.values, b.values);
    return `attribute name '${ev.symbols.name(odd)}' is contained in ${show(a)}, but not in ${show(b)}`;
  }
  if (areEqual(ev, a, b)) return null;
  const type = typeOf(a);
  const areNumbers = [type, typeOf(b)].every((name) => name === "int" || name === "float");
  if (areNumbers || type !== typeOf(b)) {
    const word = areNumbers ? "with" : "of";
    return `${describeType(a)} ${word} value ${show(a)} is not equal to ${describeType(b)} ${word} value ${show(b)}`;
  }
  if (type === "lambda")
    return "distinct functions and immediate comparisons of identical functions compare as unequal";
  const noun = type === "bool" ? "boolean" : type;
  return `${noun} ${show(a)} is not equal to ${noun} ${show(b)}`;
}

function firstDifference(ev: Evaluator, a: Items, b: Items): Bytes | null {
  for (let i = 0; i < a.length; i++) {
    const difference = a[i] === b[i] ? null : explainInequality(ev, force(a[i]), force(b[i]));
    if (difference !== null) return difference;
  }
  return null;
}
