import type { Bytes } from "../base/bytes.ts";
import { parent } from "../base/paths.ts";
import { NixError } from "../errors/error.ts";
import { Coerce, coerceToText } from "../eval/coerce.ts";
import type { Evaluator } from "../evaluator.ts";
import { UnspelledString } from "../store/unspelled.ts";
import { expectInt, expectString } from "../values/expect.ts";
import type { Builtin } from "../values/functions.ts";
import type { Items } from "../values/lists.ts";
import { ContextCollector, isString, type NixString, textOf } from "../values/strings.ts";
import { type Int, type Lazy, NixPath, type Value } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

/** Coerces a value, changes its text, and keeps its context. */
function mapText(ev: Evaluator, value: Lazy, mode: Coerce, change: (text: Bytes) => Bytes): NixString {
  const collector = new ContextCollector();
  return collector.finish(change(coerceToText(ev, value, collector, mode)));
}

function substring(ev: Evaluator, start: Int, lazyLength: Lazy, string: Lazy): NixString {
  if (start < 0) throw new NixError("negative start position in 'substring'");
  const length = Number(expectInt(ev, lazyLength));
  return mapText(ev, string, Coerce.Interpolate, (text) =>
    text.slice(Number(start), length < 0 ? text.length : Number(start) + length),
  );
}

function concatStringsSep(ev: Evaluator, separator: NixString, items: Items): NixString {
  const collector = new ContextCollector();
  const between = collector.take(separator);
  const texts = new Array<Bytes>(items.length);
  for (let i = 0; i < items.length; i++) texts[i] = coerceToText(ev, items[i], collector, Coerce.Interpolate);
  return collector.finish(texts.join(between));
}

function replaceStrings(ev: Evaluator, from: Items, to: Items, string: Lazy): NixString {
  if (from.length !== to.length) {
    throw new NixError("'from' and 'to' arguments passed to builtins.replaceStrings have different lengths");
  }
  const patterns = from.map((pattern) => textOf(expectString(ev, pattern)));
  const collector = new ContextCollector();
  const text = collector.take(expectString(ev, string));
  /** Where each pattern occurs next, or -1. */
  const next = patterns.map((pattern) => text.indexOf(pattern));
  let result = "";
  let copied = 0;
  for (let at = 0; at <= text.length; ) {
    let chosen = -1;
    for (let i = 0; i < patterns.length; i++) {
      if (next[i] >= 0 && next[i] < at) next[i] = text.indexOf(patterns[i], at);
      if (next[i] >= 0 && (chosen < 0 || next[i] < next[chosen])) chosen = i;
    }
    if (chosen < 0) break;
    result += text.slice(copied, next[chosen]) + collector.take(expectString(ev, to[chosen]));
    copied = next[chosen] + patterns[chosen].length;
    at = Math.max(copied, next[chosen] + 1);
  }
  return collector.finish(result + text.slice(copied));
}

/** One trailing slash is ignored. */
function lastComponent(text: Bytes): Bytes {
  const trimmed = text.endsWith("/") ? text.slice(0, -1) : text;
  return trimmed.slice(trimmed.lastIndexOf("/") + 1);
}

function dirOf(ev: Evaluator, value: Value): Value {
  if (value instanceof NixPath) return new NixPath(parent(value.path));
  return mapText(ev, value, Coerce.Plain, (text) => (text.includes("/") ? parent(text) : "."));
}

export const stringBuiltins: Builtin[] = [
  builtin({
    name: "toString",
    global: true,
    args: [arg.any("value")],
    doc: 'Turns `value` into a string. A path is not copied to the store, `true` is `"1"`, `false` and `null` are empty, a list is joined with spaces, and a set goes by its `__toString` or `outPath`.',
    run(ev, value) {
      if (isString(value)) return value;
      if (value instanceof NixPath && ev.files.isUnspelled(value.path))
        return new UnspelledString(ev.files, value.path);
      return mapText(ev, value, Coerce.ToString, (text) => text);
    },
  }),
  builtin({
    name: "stringLength",
    args: [arg.any("string")],
    doc: "How many bytes `string` has.",
    run: (ev, string) => coerceToText(ev, string, new ContextCollector(), Coerce.Interpolate).length,
  }),
  builtin({
    name: "substring",
    args: [arg.int("start"), arg.lazy("length"), arg.lazy("string")],
    doc: "Up to `length` bytes of `string`, from `start` on; all of the rest if `length` is negative. The context is kept.",
    run: substring,
  }),
  builtin({
    name: "concatStringsSep",
    args: [arg.string("separator"), arg.list("strings")],
    doc: "Joins the `strings`, with `separator` between each two.",
    run: concatStringsSep,
  }),
  builtin({
    name: "replaceStrings",
    args: [arg.list("from"), arg.list("to"), arg.lazy("string")],
    doc: "Replaces each text of `from` by its partner in `to`, in one pass from the left. Where two match, the earlier in `from` wins.",
    run: replaceStrings,
  }),
  builtin({
    name: "baseNameOf",
    global: true,
    args: [arg.any("path")],
    doc: "The last component of a path or a string, as a string.",
    run: (ev, path) =>
      path instanceof NixPath ? ev.files.nameOf(path.path) : mapText(ev, path, Coerce.Plain, lastComponent),
  }),
  builtin({
    name: "dirOf",
    global: true,
    args: [arg.any("path")],
    doc: "All before the last slash. A path gives a path, and a string a string.",
    run: dirOf,
  }),
];
