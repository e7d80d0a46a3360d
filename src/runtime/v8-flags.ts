/**
 * V8's flags are no stable interface: one that it does not know is reported on standard error, and one that it knows may
 * have changed its meaning. So flags are set only on the versions in this table, where each was tried.
 */
import { setFlagsFromString } from "node:v8";

/**
 * The evaluator's functions all call each other; optimising many of them deeply costs more time than it saves.
 * Lowering --max-inlined-bytecode-size would help too, but aborts the process if a compilation is under way.
 */
const INLINE_LITTLE = "--max-inlined-bytecode-size-cumulative=100";
/** The evaluator's loops are short, so these passes cost more than they save. */
const SPARE_LOOPS = ["--no-turbo-loop-peeling", "--no-turbo-loop-variable", "--no-turbo-splitting"];
/** The middle tier does nearly all. With its inlining and peeling, its compilations would hold 40 MB more. */
const LEAN_MAGLEV = [
  "--no-maglev-inlining",
  "--no-maglev-loop-peeling",
  "--invocation-count-for-maglev=1500",
  "--invocation-count-for-turbofan=150000",
];

/** The flags for the compilers, by V8's version. */
const TRIED: Readonly<Record<string, readonly string[]>> = {
  // Node 20
  "11.3": [INLINE_LITTLE, ...SPARE_LOOPS, "--interrupt-budget=140000"],
  // Node 22
  "12.4": [INLINE_LITTLE, ...SPARE_LOOPS],
  // Node 24
  "13.6": [INLINE_LITTLE, ...SPARE_LOOPS, ...LEAN_MAGLEV],
  // Node 26, where even a lean middle tier takes a short run beyond Nix's memory.
  "14.6": [INLINE_LITTLE, ...SPARE_LOOPS, "--no-maglev", "--max-inlined-bytecode-size-small-total=100"],
};

const compilerFlags: readonly string[] | undefined = TRIED[process.versions.v8.split(".", 2).join(".")];

/** For the whole process. Says whether it did. */
export function setFlag(flag: string): boolean {
  if (compilerFlags !== undefined) setFlagsFromString(flag);
  return compilerFlags !== undefined;
}

export function tuneCompilers(): void {
  for (const flag of compilerFlags ?? []) setFlag(flag);
}
