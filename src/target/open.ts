/** From a target to its value. */
import { join } from "node:path";
import { NixError } from "../../evaluator/errors/error.ts";
import { autoCall } from "../../evaluator/eval/auto-call.ts";
import type { Evaluator } from "../../evaluator/evaluator.ts";
import { quoteString } from "../../evaluator/print/quote.ts";
import { type Attrs, makeAttrs } from "../../evaluator/values/attrs.ts";
import { encode } from "../../evaluator/values/bytes.ts";
import { Closure } from "../../evaluator/values/functions.ts";
import { defer, force } from "../../evaluator/values/thunk.ts";
import type { Lazy, Value } from "../../evaluator/values/value.ts";
import { packageRoot } from "../runtime/bundles.ts";
import { createEvaluator, type Hooks } from "./evaluator.ts";
import type { TargetSpec } from "./target.ts";

/** Nothing is read or evaluated until `value` or `root` is forced. */
export interface OpenTarget {
  readonly spec: TargetSpec;
  readonly evaluator: Evaluator;
  /** The values of `--arg` and `--argstr`. */
  readonly args: Attrs;
  /** The target as it is, which is what `eval` starts from. */
  readonly value: Lazy;
  /** The same, but called if it is a function that lacks no argument, as `nix repl` calls it. */
  readonly root: Lazy;
  /** Set when forcing `root` called a function: the names of the arguments that it took. */
  calledWith?: readonly string[];
}

function load(ev: Evaluator, { target, cwd }: TargetSpec): Value {
  if (target.kind === "expr") return ev.evalText(encode(target.text), encode(cwd));
  if (target.kind === "tour") return ev.importFile(encode(join(packageRoot(), "tour")));
  if (target.kind === "flake") throw new NixError("flakes are not supported");
  if (!target.path.startsWith("<")) return ev.importFile(encode(target.path));
  return ev.evalText(encode(`import (__findFile __nixPath ${quoteString(target.path.slice(1, -1))})`), encode(cwd));
}

export function openTarget(spec: TargetSpec, hooks: Hooks): OpenTarget {
  const ev = createEvaluator(spec, hooks);
  const args = makeAttrs(
    ev.symbols,
    spec.args
      .toReversed()
      .map(({ name, kind, text }) => [
        encode(name),
        kind === "string" ? encode(text) : defer(() => ev.evalText(encode(text), encode(spec.cwd))),
      ]),
  );
  const value = defer(() => load(ev, spec));
  const root = defer(() => {
    const loaded = force(value);
    const pattern = loaded instanceof Closure ? loaded.lambda.pattern : null;
    if (pattern === null || pattern.formals.some(({ id, hasDefault }) => !hasDefault && args.get(id) === undefined))
      return loaded;
    const takes = (name: string): boolean =>
      pattern.hasEllipsis || pattern.describe().lookUp(ev.symbols, encode(name)) !== undefined;
    opened.calledWith = spec.args.map(({ name }) => name).filter(takes);
    return autoCall(ev, loaded, args);
  });
  const opened: OpenTarget = { spec, evaluator: ev, args, value, root };
  return opened;
}
