// The way to a failure or a warning: its frames, among the options and packages that it passed through.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Location, SourceFile } from "../../../evaluator/base/sources.ts";
import type { NixError } from "../../../evaluator/errors/error.ts";
import { type Activation, cycleOf, unwindingOf } from "../../../evaluator/eval/unwinding.ts";
import { Kind } from "../../../evaluator/syntax/tree.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { peek } from "../../../evaluator/values/thunk.ts";
import type { Author } from "../../target/witness/authors.ts";
import type { Moment } from "../../target/witness/breakpoints.ts";
import { locationOf } from "../../target/witness/cause.ts";
import type { Witness } from "../../target/witness/witness.ts";

export interface FrameStep {
  readonly kind: "frame";
  readonly at: Location;
  readonly author: Author;
  /** Absent where nothing ran, as in a file that does not parse. */
  readonly frame?: Activation;
  /** It returned before the failure, with a package that is on the way. */
  readonly isAsking?: boolean;
}

export type Step = FrameStep | { readonly kind: "option" | "package" | "note"; readonly name: Bytes };

export interface Way {
  /** Innermost first. */
  readonly steps: readonly Step[];
  /** How many of them make the cycle of an infinite recursion. */
  readonly cycle: number;
}

const OUTPUTS = ["out", "dev", "bin", "lib", "man", "doc"];
const REFUSAL =
  /^Refusing to evaluate package '([^']+)'|^Package \xe2\x80\x98(.+?)\xe2\x80\x99 in .*refusing to evaluate/s;

export const isMine = (step: Step): step is FrameStep => step.kind === "frame" && step.author === "me";

export const refusedPackage = ({ message }: NixError): Bytes | undefined =>
  REFUSAL.exec(message.trimStart())?.slice(1).join("");

function stepOfContext(text: Bytes): Step[] {
  const option = /^while evaluating the option `(.*)':$/.exec(text)?.[1].replace(/\."\[definition [^"]*"/g, "");
  if (option !== undefined) return /(^|\.)_module\./.test(option) ? [] : [{ kind: "option", name: option }];
  const name = /^while evaluating derivation '(.*)'$/.exec(text)?.[1];
  if (name !== undefined) return [{ kind: "package", name }];
  const argument = /^noting that argument `(.*)` is not externally provided/.exec(text)?.[1];
  if (argument !== undefined)
    return [{ kind: "note", name: `the module argument ${argument}, which comes from config` }];
  return text.includes("reference `config` in `imports`")
    ? [{ kind: "note", name: "config, before all modules are known" }]
    : [];
}

/** How many frames lie within the package's path, if the error passed through that. Nothing is evaluated. */
export function depthOfPackage({ evaluator: { symbols } }: Witness, error: NixError, pkg: Attrs): number | undefined {
  const { thunks } = unwindingOf(error);
  const outputs = OUTPUTS.map((name) => peek(pkg.lookUp(symbols, name) ?? null));
  const depths = [pkg, ...outputs].flatMap((output) =>
    output instanceof Attrs
      ? ["outPath", "drvPath"].flatMap((name) => thunks.get(output.lookUp(symbols, name)) ?? [])
      : [],
  );
  return depths.length === 0 ? undefined : Math.max(...depths);
}

function frameMaker({ authors }: Witness): (at: Location, frame?: Activation) => FrameStep {
  const known = new Map<SourceFile, Author>();
  return (at, frame) => {
    const author = known.get(at.file) ?? authors.of(at.file);
    known.set(at.file, author);
    return { kind: "frame", at, author, frame };
  };
}

/** Whether a frame only leads up to the one inside it, on the same line or as the `let` or `with` around it. */
function addsNothing(outer: FrameStep, inner: Step | undefined): boolean {
  if (inner?.kind !== "frame" || inner.frame === undefined || inner.at.file !== outer.at.file) return false;
  const kind = outer.frame?.expr.unit.words[outer.frame.expr.node];
  if (kind === Kind.Let || kind === Kind.With) return true;
  if (inner.at.line !== outer.at.line) return false;
  let { env } = inner.frame;
  while (env !== null && env !== outer.frame?.env) env = env.up;
  return env !== null && inner.isAsking === outer.isAsking;
}

function add(steps: Step[], step: FrameStep): void {
  if (!addsNothing(step, steps.at(-1))) steps.push(step);
}

export const isPackageList = (option: Bytes): boolean => /packages$/i.test(option);

function isInstalled({ settings }: Witness, { expr }: Activation): boolean {
  const uses = settings.outlineOf(expr.unit.source)?.settingsOf(expr.node) ?? [];
  return uses.some(({ name }) => isPackageList(name));
}

export function wayTo(witness: Witness, error: NixError): Way {
  const stepOf = frameMaker(witness);
  const { frames } = unwindingOf(error);
  const asking = new Map<number, Map<unknown, Activation>>();
  for (const pkg of witness.packages) {
    const depth = depthOfPackage(witness, error, pkg.value);
    if (depth !== undefined) asking.set(depth, (asking.get(depth) ?? new Map()).set(pkg.expr, pkg));
  }
  const refused = refusedPackage(error);
  const steps: Step[] = refused === undefined ? [] : [{ kind: "package", name: refused }];
  const at = witness.evaluator.sources.locate(error.position);
  const first = frames.length > 0 ? locationOf(frames[0]) : undefined;
  if (at !== null && (at.file !== first?.file || at.line !== first.line)) steps.push(stepOf(at));
  const cycleDepth = cycleOf(error);
  let [traced, cycle] = [0, 0];
  const addContexts = (end: number): void => {
    for (; traced < end; traced++) steps.push(...stepOfContext(error.trace[traced].text));
  };
  const addAsking = (given: readonly Activation[]): void => {
    for (const pkg of given) add(steps, { ...stepOf(locationOf(pkg), pkg), isAsking: true });
  };
  frames.forEach((frame, index) => {
    addContexts(frame.traced);
    add(steps, stepOf(locationOf(frame), frame));
    const given = [...(asking.get(index + 1)?.values() ?? [])];
    // A list that installs the package at which a cycle starts only leads into it.
    const outside = index + 1 === cycleDepth ? given.filter((pkg) => isInstalled(witness, pkg)) : [];
    addAsking(given.filter((pkg) => !outside.includes(pkg)));
    if (index + 1 === cycleDepth) cycle = steps.length;
    addAsking(outside);
  });
  addContexts(error.trace.length);
  return { steps, cycle };
}

/** The way to a warning or a breakpoint. Of nixpkgs' frames, only the caller is known. */
export function wayAlong(witness: Witness, { stack, caller }: Moment): Way {
  const stepOf = frameMaker(witness);
  const first = stack.length > 0 ? locationOf(stack[0]) : undefined;
  const isKnown = caller === null || (caller.file === first?.file && caller.line === first.line);
  const steps: Step[] = isKnown ? [] : [stepOf(caller)];
  for (const frame of stack) add(steps, stepOf(locationOf(frame), frame));
  return { steps, cycle: 0 };
}

const MIN_REPEATS = 20;

/** One round of a recursion that never ends, and the steps that lead to the first. */
export function roundOf({ steps }: Way): { round: Step[]; before: Step[] } | undefined {
  const places = new Map<number, number[]>();
  steps.forEach((step, index) => {
    if (step.kind !== "frame") return;
    const position = step.at.file.base + step.at.offset;
    if (places.get(position)?.push(index) === undefined) places.set(position, [index]);
  });
  const most = Math.max(MIN_REPEATS, ...[...places.values()].map(({ length }) => length));
  // A helper may run several times in a round, so a round is measured by the rarest of those that repeat.
  const [indexes] = [...places.values()]
    .filter(({ length }) => length >= Math.max(MIN_REPEATS, most / 10))
    .sort((a, b) => a.length - b.length);
  if (indexes === undefined) return undefined;
  const middle = indexes.length >> 1;
  const round = steps.slice(indexes[middle] + 1, indexes[middle + 1] + 1);
  const isInRound = (step: Step): boolean =>
    step.kind === "frame" && (places.get(step.at.file.base + step.at.offset)?.length ?? 0) >= MIN_REPEATS;
  return { round, before: steps.slice(steps.findLastIndex(isInRound) + 1) };
}
