/** `nixplore eval`, which calls and prints as `nix-instantiate --eval --strict` does. */

import { type Bytes, encode } from "../../../evaluator/base/bytes.ts";
import { autoCall } from "../../../evaluator/eval/auto-call.ts";
import { call } from "../../../evaluator/eval/call.ts";
import { Coerce, coerceToText } from "../../../evaluator/eval/coerce.ts";
import { valueToJson } from "../../../evaluator/formats/to-json.ts";
import { printValue } from "../../../evaluator/print/full.ts";
import { ContextCollector } from "../../../evaluator/values/strings.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import type { Step } from "../../shared/selectors/selector.ts";
import { takeStep } from "../../target/follow.ts";
import type { OpenTarget } from "../../target/open.ts";

export interface EvalRequest {
  readonly spec: TargetSpec;
  readonly attr: readonly Step[];
  /** The text of a function, which is given the value. Its result is printed instead. */
  readonly apply: string | undefined;
  readonly format: "nix" | "json" | "raw";
  readonly showTrace: boolean;
}

/** A function on the way to the attribute is always called; the result itself only if there are arguments to give. */
export function evaluate(target: OpenTarget, { attr, apply, format }: EvalRequest): Bytes {
  const { evaluator: ev, value: start, args, spec } = target;
  let value = force(start);
  for (const step of attr) value = force(takeStep(ev, autoCall(ev, value, args), step));
  if (args.size > 0) value = autoCall(ev, value, args);
  if (apply !== undefined) value = call(ev, ev.evalText(encode(apply), encode(spec.cwd)), value);
  if (format === "raw") return coerceToText(ev, value, new ContextCollector(), Coerce.Interpolate);
  if (format === "nix") return `${printValue(ev, value)}\n`;
  // `nix eval` prints a path as it is, where `nix-instantiate` copies it to the store.
  return `${valueToJson(ev, value, new ContextCollector(), spec.target.kind !== "flake")}\n`;
}
