// Evaluates Nix in the test's own thread, which has a small stack: test deep recursion through `nixplore` in cli.ts.

import { decode, encode } from "../../evaluator/base/bytes.ts";
import { valueToJson } from "../../evaluator/formats/to-json.ts";
import { formatError } from "../../evaluator/print/error.ts";
import { printValue } from "../../evaluator/print/full.ts";
import { ContextCollector } from "../../evaluator/values/strings.ts";
import type { TargetSpec } from "../../src/shared/protocol/target.ts";
import { createEvaluator } from "../../src/target/evaluator.ts";

export const specOf = (target, rest = {}): TargetSpec => ({
  target,
  cwd: process.cwd(),
  includes: [],
  args: [],
  overrideInputs: [],
  features: [],
  impure: false,
  offline: true,
  allowImportFromDerivation: false,
  useCache: false,
  ...rest,
});

/** A fresh evaluator, and ways to ask it things. `options` are those of a `TargetSpec`. */
export function nix(options = {}, hooks = {}) {
  const spec = specOf({ kind: "expr", text: "null" }, options);
  const log: string[] = [];
  const ev = createEvaluator(spec, { log: ({ text }) => log.push(decode(text)), ...hooks });
  const value = (expr: string) => ev.evalText(encode(expr), encode(spec.cwd));
  const print = (expr: string) => decode(printValue(ev, value(expr)));
  const json = (expr: string) => JSON.parse(decode(valueToJson(ev, value(expr), new ContextCollector(), false)));
  /** The whole error as it is shown. It throws if there is none. */
  const failure = (expr: string, showTrace = false) => {
    try {
      print(expr);
    } catch (error) {
      return decode(formatError(ev, error, showTrace));
    }
    throw new Error(`expected a failure: ${expr}`);
  };
  return { ev, log, value, print, json, failure };
}
