// Opens a flake, and finds the attribute after its `#` as `nix` does.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { encode } from "../../evaluator/base/bytes.ts";
import { NixError } from "../../evaluator/errors/error.ts";
import type { Evaluator } from "../../evaluator/evaluator.ts";
import { type FlakeRef, flakeRefFromUrl, parseFlakeRef } from "../../evaluator/fetchers/reference.ts";
import { type CalledFlake, callFlake } from "../../evaluator/flakes/call-flake.ts";
import { parseInputPath } from "../../evaluator/flakes/flake-file.ts";
import { fetchRootFlake } from "../../evaluator/flakes/flake-source.ts";
import { Attrs } from "../../evaluator/values/attrs.ts";
import { force } from "../../evaluator/values/thunk.ts";
import type { Lazy } from "../../evaluator/values/value.ts";
import type { Target, TargetSpec } from "../shared/protocol/target.ts";
import { showSelector } from "../shared/selectors/format.ts";
import { parsePath } from "../shared/selectors/parse.ts";
import { attrStep, type Step } from "../shared/selectors/selector.ts";
import { childOf } from "./follow.ts";
import { localUrl } from "./local-flake.ts";
import type { Ownership } from "./ownership.ts";

interface Found {
  readonly root: Lazy;
  /** From the outputs to `root`. */
  readonly attrPath: readonly Step[];
  /** From `root` to what the fragment names. */
  readonly start: readonly Step[];
}

const MAX_NAMES_IN_ERROR = 20;

export function parseReference(text: string, cwd: string, mustBeFlake: boolean): FlakeRef {
  // The name of a folder may hold `?` or `#`.
  if (text.startsWith("/") && existsSync(text)) return flakeRefFromUrl(localUrl(text, {}, mustBeFlake));
  return parseFlakeRef(text, {
    baseFolder: cwd,
    locate: (path, query) => localUrl(resolve(cwd, path), query, mustBeFlake),
  });
}

export function openFlake(ev: Evaluator, ref: string, spec: TargetSpec, files: Ownership): CalledFlake {
  const { cwd, overrideInputs } = spec;
  const overrides = new Map(
    overrideInputs.map(([input, text]) => [parseInputPath(input).join("/"), parseReference(text, cwd, false)]),
  );
  const source = fetchRootFlake(ev, parseReference(ref, cwd, true));
  files.claimFlake(source);
  return callFlake(ev, source, { overrides, allowUnlocked: true, update: spec.updateInputs });
}

/** A leading dot rules out the prefixes. */
function candidatesFor(ev: Evaluator, fragment: string): Step[][] {
  const parsed = parsePath(fragment.replace(/^\./, ""));
  if ("error" in parsed) throw new NixError(encode(`bad attribute path '${fragment}': ${parsed.error}`));
  const prefixes = fragment === "" || fragment.startsWith(".") ? [] : ["packages", "legacyPackages"];
  return [...prefixes.map((name) => [attrStep(name), attrStep(ev.host.system), ...parsed.steps]), parsed.steps];
}

/** The outputs, and then the value after each step, as far as the steps lead. The last one is not evaluated. */
function valuesAlong(ev: Evaluator, outputs: Lazy, steps: readonly Step[]): Lazy[] {
  const values = [outputs];
  for (const step of steps) {
    const child = childOf(ev, force(values[values.length - 1]), step);
    if (child === undefined) break;
    values.push(child);
  }
  return values;
}

function entersModuleSystem(ev: Evaluator, parent: Lazy, step: Step): boolean {
  const [set, sides] = [force(parent), ["config", "options"]];
  if (step.kind !== "attr" || !sides.includes(step.name) || !(set instanceof Attrs)) return false;
  return sides.every((name) => set.lookUp(ev.symbols, name) !== undefined);
}

/** Says what there is instead, at the end of the candidate that got furthest. */
function missing(ev: Evaluator, ref: string, candidates: readonly Step[][], trails: readonly Lazy[][]): NixError {
  const paths = candidates.map((steps) => `'${showSelector({ steps })}'`);
  const listed = paths.length > 1 ? `${paths.slice(0, -1).join(", ")} or ${paths.at(-1)}` : paths[0];
  const left = candidates.map((steps, index) => steps.length - trails[index].length);
  const best = left.indexOf(Math.min(...left));
  const [steps, trail] = [candidates[best], trails[best]];
  const [parent, step] = [force(trail[trail.length - 1]), steps[trail.length - 1]];
  const names = parent instanceof Attrs ? parent.names(ev.symbols) : [];
  const where = trail.length === 1 ? "it" : `'${showSelector({ steps: steps.slice(0, trail.length - 1) })}'`;
  const isListed = names.length > 0 && names.length <= MAX_NAMES_IN_ERROR;
  const error = new NixError(
    encode(`flake '${ref}' does not provide attribute ${listed}`) +
      (isListed ? `; ${encode(where)} has ${names.join(", ")}` : ""),
  );
  if (!isListed && step.kind === "attr") error.misspelling = { name: step.name, candidates: () => names };
  return error;
}

export function findInFlake(
  ev: Evaluator,
  outputs: Lazy,
  { ref, fragment, fallbacks = [] }: Extract<Target, { kind: "flake" }>,
): Found {
  const candidates = [fragment, ...fallbacks].flatMap((each) => candidatesFor(ev, each));
  const trails: Lazy[][] = [];
  for (const steps of candidates) {
    const values = valuesAlong(ev, outputs, steps);
    trails.push(values);
    if (values.length <= steps.length) continue;
    const system = steps.findIndex((step, at) => entersModuleSystem(ev, values[at], step));
    const cut = system < 0 ? steps.length : system;
    return { root: values[cut], attrPath: steps.slice(0, cut), start: steps.slice(cut) };
  }
  throw missing(ev, ref, candidates, trails);
}
