/** Failing, catching, forcing and tracing. */

import type { Bytes } from "../base/bytes.ts";
import type { Position } from "../base/sources.ts";
import { Sym } from "../base/symbols.ts";
import { CatchableError, NixError, traced } from "../errors/error.ts";
import { Coerce, coerceToText } from "../eval/coerce.ts";
import { forceDeep } from "../eval/deep.ts";
import type { Observer } from "../eval/observer.ts";
import type { Evaluator } from "../evaluator.ts";
import type { LogEntry } from "../host/host.ts";
import { Attrs } from "../values/attrs.ts";
import { printBriefly, UNLIMITED } from "../values/brief.ts";
import type { Builtin } from "../values/functions.ts";
import { shapeOf } from "../values/shape.ts";
import { ContextCollector, isString, type NixString, textOf } from "../values/strings.ts";
import { force } from "../values/thunk.ts";
import type { Lazy, Value } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

const OUTCOME = shapeOf(Sym.value, Sym.success);

const messageOf = (ev: Evaluator, value: Lazy): Bytes =>
  coerceToText(ev, value, new ContextCollector(), Coerce.Interpolate);

function tryEval(_: Evaluator, value: Lazy): Attrs {
  try {
    force(value);
    return new Attrs(OUTCOME, [value, true]);
  } catch (error) {
    if (error instanceof CatchableError) return new Attrs(OUTCOME, [false, false]);
    throw error;
  }
}

function forceObserved(observer: Observer, message: Lazy, lazy: Lazy): Value {
  let value: Value | undefined;
  observer.enterContext?.(message);
  try {
    value = force(lazy);
    return value;
  } finally {
    observer.leave(value);
  }
}

function addErrorContext(ev: Evaluator, message: Lazy, value: Lazy): Value {
  try {
    return ev.observer?.enterContext === undefined ? force(value) : forceObserved(ev.observer, message, value);
  } catch (error) {
    if (!(error instanceof NixError)) throw error;
    throw traced(error, coerceToText(ev, message, new ContextCollector(), Coerce.Plain), 0, true);
  }
}

function log(ev: Evaluator, kind: LogEntry["kind"], text: Bytes, caller: Position): void {
  ev.host.log({ kind, text: ev.observer?.notice?.(kind, text, caller) ?? text });
}

function trace(ev: Evaluator, message: Value, value: Lazy, _?: unknown, caller: Position = 0): Value {
  const text = isString(message) ? textOf(message) : printBriefly(ev, message, UNLIMITED);
  log(ev, "trace", `trace: ${text}`, caller);
  return force(value);
}

function traceVerbose(ev: Evaluator, message: Lazy, value: Lazy, _?: unknown, caller: Position = 0): Value {
  return ev.settings.traceVerbose ? trace(ev, force(message), value, undefined, caller) : force(value);
}

function warn(ev: Evaluator, message: NixString, value: Lazy, _?: unknown, caller: Position = 0): Value {
  log(ev, "warning", `evaluation warning: ${textOf(message)}`, caller);
  if (ev.settings.abortOnWarn) throw new NixError("aborting to reveal stack trace of warning, as abort-on-warn is set");
  return force(value);
}

function breakpoint(ev: Evaluator, value: Lazy, _second?: unknown, _third?: unknown, caller: Position = 0): Value {
  ev.observer?.notice?.("break", "", caller);
  return force(value);
}

export const controlBuiltins: Builtin[] = [
  builtin({
    name: "throw",
    global: true,
    args: [arg.any("message")],
    doc: "Fails with `message`, in a way that `tryEval` can catch.",
    run(ev, message) {
      throw new CatchableError(messageOf(ev, message));
    },
  }),
  builtin({
    name: "abort",
    global: true,
    args: [arg.any("message")],
    doc: "Fails with `message`, past any `tryEval`.",
    run(ev, message) {
      throw new NixError(`evaluation aborted with the following error message: '${messageOf(ev, message)}'`);
    },
  }),
  builtin({
    name: "tryEval",
    args: [arg.lazy("value")],
    doc: "Forces the top of `value` and gives `{ success, value }`. It catches `throw` and `assert`, and no other error.",
    run: tryEval,
  }),
  builtin({
    name: "addErrorContext",
    args: [arg.lazy("message"), arg.lazy("value")],
    doc: "Gives `value`. If forcing it fails, `message` becomes a line of the error's trace.",
    run: addErrorContext,
  }),
  builtin({
    name: "seq",
    args: [arg.any("first"), arg.any("second")],
    doc: "Forces the top of `first`, then gives `second`.",
    run: (_ev, _first, second) => second,
  }),
  builtin({
    name: "deepSeq",
    args: [arg.any("first"), arg.lazy("second")],
    doc: "Forces `first` and everything in it, then gives `second`.",
    run(ev, first, second) {
      forceDeep(ev, first);
      return force(second);
    },
  }),
  builtin({
    name: "trace",
    args: [arg.any("message"), arg.lazy("value")],
    doc: "Logs as much of `message` as is already evaluated, then gives `value`.",
    run: trace,
  }),
  builtin({
    name: "traceVerbose",
    args: [arg.lazy("message"), arg.lazy("value")],
    doc: "Gives `value`. With the setting `trace-verbose`, it logs `message` as `trace` does.",
    run: traceVerbose,
  }),
  builtin({
    name: "warn",
    args: [arg.string("message"), arg.lazy("value")],
    doc: "Logs `message` as a warning, then gives `value`.",
    run: warn,
  }),
  builtin({
    name: "break",
    global: true,
    args: [arg.lazy("value")],
    doc: "Gives `value`. It is a breakpoint: the explorer's log keeps each call with its variables.",
    run: breakpoint,
  }),
];
