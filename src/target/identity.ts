// All that bears on a target's values without being asked of the host, where src/host/readings would see it.
import { hash } from "node:crypto";
import { homedir } from "node:os";
import { packageRoot } from "../runtime/bundles.ts";
import type { TargetSpec } from "../shared/protocol/target.ts";
import { createEvaluator } from "./evaluator.ts";
import { parseReference } from "./flake.ts";
import { Ownership } from "./ownership.ts";
import { configurationOf } from "./settings.ts";

/** A hash of all our sources, put in by the build. */
declare const BUILD_ID: string | undefined;

/** A folder means the git repository around it, and a link what it leads to. */
function referencesOf({ target, cwd, overrideInputs }: TargetSpec): unknown {
  if (target.kind !== "flake") return [];
  try {
    return [parseReference(target.ref, cwd, true), overrideInputs.map(([, ref]) => parseReference(ref, cwd, false))];
  } catch (error) {
    return String(error);
  }
}

/** Most targets mean the same from any folder. The expression around a NixOS configuration is ours, and does too. */
const dependsOnCwd = ({ target, args }: TargetSpec): boolean =>
  (target.kind === "expr" && target.configuration === undefined) || args.some(({ kind }) => kind === "expr");

/** A hash, since an argument or a setting may be a secret. Whoever evaluates more text must add `spec.cwd`. */
export function identityOf(spec: TargetSpec): string {
  const ev = createEvaluator({ ...spec, useCache: false }, { log: () => {} });
  const build = [typeof BUILD_ID === "undefined" ? "" : BUILD_ID, packageRoot(), process.version];
  const machine = [configurationOf(spec).key(), ev.settings.searchPath, homedir(), process.env.NIXPLORE_HEAP_MB];
  const given = { ...spec, cwd: dependsOnCwd(spec) && spec.cwd };
  return hash("sha256", JSON.stringify([build, machine, given, referencesOf(spec), new Ownership(ev, spec).key()]));
}

/** Whether the command line and Nix's settings let answers be remembered. A breakpoint has to be reached. */
export const mayRemember = (spec: TargetSpec): boolean =>
  spec.useEvalCache === true && !spec.breakpoints?.length && configurationOf(spec).settings.evaluation.evalCache;
