/** From a target to its value. */
import { join } from "node:path";
import { type Bytes, encode } from "../../evaluator/base/bytes.ts";
import { once } from "../../evaluator/base/once.ts";
import { quoteString } from "../../evaluator/base/quote.ts";
import { asNixErrors } from "../../evaluator/errors/fetching.ts";
import { autoCall } from "../../evaluator/eval/auto-call.ts";
import type { Evaluator } from "../../evaluator/evaluator.ts";
import { isRemoteAddress } from "../../evaluator/fetchers/url.ts";
import type { CalledFlake } from "../../evaluator/flakes/call-flake.ts";
import { fetchAddress } from "../../evaluator/flakes/search-path.ts";
import { type Attrs, makeAttrs } from "../../evaluator/values/attrs.ts";
import { Closure } from "../../evaluator/values/functions.ts";
import { defer, force } from "../../evaluator/values/thunk.ts";
import type { Lazy, Value } from "../../evaluator/values/value.ts";
import { packageRoot } from "../runtime/bundles.ts";
import type { Target, TargetSpec } from "../shared/protocol/target.ts";
import { attrStep, type Step } from "../shared/selectors/selector.ts";
import { type DataFile, readDataFile } from "./data-file.ts";
import { createEvaluator, type Hooks } from "./evaluator.ts";
import { findInFlake, openFlake } from "./flake.ts";
import { takeStep } from "./follow.ts";
import { Ownership } from "./ownership.ts";
import { installGate, LogGate } from "./quiet.ts";
import { installWitness, witnessOf } from "./witness/witness.ts";

/** Nothing is read or evaluated until `value` or `root` is forced. */
export interface OpenTarget {
  readonly spec: TargetSpec;
  readonly evaluator: Evaluator;
  readonly ownership: () => Ownership;
  /** Whether a file is the user's own, by its path as the evaluator has it. Cheap, and right while a file is loaded. */
  readonly isMine: (path: Bytes) => boolean;
  /** The values of `--arg` and `--argstr`. */
  readonly args: Attrs;
  /** The target as it is, which is what `eval` starts from. */
  readonly value: Lazy;
  /**
   * The same, but called if it is a function that lacks no argument, as `nix repl` calls it. For a target inside a
   * module system it is the whole system, so that both `config` and `options` are in reach.
   */
  readonly root: Lazy;
  /** Known once `root` is forced: the steps from there to `value`. */
  start: readonly Step[];
  /** Known once `root` is forced: the steps from a flake's outputs to it. */
  attrPath: readonly Step[];
  /** Known once `root` is forced, if the target is a flake. */
  flake?: CalledFlake;
  /** Known once `root` is forced, if the target is JSON or TOML. */
  dataFile?: DataFile;
  /** Set when forcing `root` called a function: the names of the arguments that it took. */
  calledWith?: readonly string[];
}

function loadFile(opened: OpenTarget, path: string): Value {
  const ev = opened.evaluator;
  const data = path.startsWith("/") ? readDataFile(ev, path) : undefined;
  opened.dataFile = data?.file;
  if (data !== undefined) return data.value;
  if (isRemoteAddress(path)) return ev.importFile(asNixErrors(() => fetchAddress(ev, path)));
  if (!path.startsWith("<")) return ev.importFile(encode(path));
  return ev.evalText(encode(`import (__findFile __nixPath ${quoteString(path.slice(1, -1))})`), "/");
}

function load(opened: OpenTarget, target: Exclude<Target, { kind: "flake" }>): Value {
  if (target.kind === "expr") return opened.evaluator.evalText(encode(target.text), encode(opened.spec.cwd));
  return loadFile(opened, target.kind === "tour" ? join(packageRoot(), "tour") : target.path);
}

function argumentsOf(ev: Evaluator, { args, cwd }: TargetSpec): Attrs {
  const entries = args.map(({ name, kind, text }): [Bytes, Lazy] => [
    encode(name),
    kind === "string" ? encode(text) : defer(() => ev.evalText(encode(text), encode(cwd))),
  ]);
  return makeAttrs(ev.symbols, entries.reverse());
}

function callIfComplete(opened: OpenTarget, loaded: Value): Value {
  const { evaluator: ev, args, spec } = opened;
  const pattern = loaded instanceof Closure ? loaded.lambda.pattern : null;
  if (pattern === null || pattern.formals.some(({ id, hasDefault }) => !hasDefault && args.get(id) === undefined)) {
    return loaded;
  }
  const takes = (name: string): boolean =>
    pattern.hasEllipsis || pattern.describe().lookUp(ev.symbols, encode(name)) !== undefined;
  opened.calledWith = spec.args.map(({ name }) => name).filter(takes);
  return autoCall(ev, loaded, args);
}

/** What is done is kept: an opening that is cancelled resumes with the same outputs. */
function flakeRoot(ev: Evaluator, target: Extract<Target, { kind: "flake" }>, opened: () => OpenTarget): Lazy {
  const called = once(() => asNixErrors(() => openFlake(ev, target.ref, opened().spec, opened().ownership())));
  return defer(() => {
    opened().flake = called();
    const { root, attrPath, start } = findInFlake(ev, called().outputs, target);
    Object.assign(opened(), { attrPath, start });
    return root;
  });
}

export function openTarget(spec: TargetSpec, hooks: Hooks): OpenTarget {
  const gate = new LogGate();
  let witnessed: Evaluator | undefined;
  const log: Hooks["log"] = (entry) => {
    if (!gate.admits(entry)) return;
    if (witnessed) witnessOf(witnessed)?.logged(entry);
    hooks.log(entry);
  };
  // Making the evaluator may log already.
  const ev = createEvaluator(spec, { ...hooks, log });
  const ownership = once(() => new Ownership(ev, spec));
  installGate(ev, gate);
  installWitness({ spec, evaluator: ev, ownership });
  witnessed = ev;
  const { target } = spec;
  const isSystem = "isSystem" in target && target.isSystem === true;
  if (target.kind !== "flake" && spec.overrideInputs.length > 0) {
    ev.warn("'--override-input' has no effect, since the target is not a flake");
  }
  const loaded = target.kind === "flake" ? flakeRoot(ev, target, () => opened) : defer(() => load(opened, target));
  const root = target.kind === "flake" ? loaded : defer(() => callIfComplete(opened, force(loaded)));
  const value = defer(() => {
    const top = force(isSystem ? root : loaded);
    return opened.start.reduce((parent: Lazy, step) => takeStep(ev, force(parent), step), top);
  });
  const start = isSystem ? [attrStep("config")] : [];
  const isMine = (path: Bytes): boolean => ownership().isMine(path);
  const opened: OpenTarget = {
    spec,
    evaluator: ev,
    ownership,
    isMine,
    args: argumentsOf(ev, spec),
    value,
    root,
    start,
    attrPath: [],
  };
  return opened;
}
