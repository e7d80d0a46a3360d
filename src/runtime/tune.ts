/** Suits Node and V8 to an interpreter. The flags hold for the whole process. */
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/**
 * Call it in the thread that evaluates, as late in its start as can be: once a flag has changed, V8 refuses the compiled code that Node
 * ships for its own modules, and each one that is loaded afterwards is compiled from source.
 */
export function tuneEngine(): void {
  // The parse cache is about to need these two.
  for (const name of ["node:crypto", "node:zlib"]) createRequire(import.meta.dirname)(name);
  // Nix errors carry their own trace, and nixpkgs throws and catches many.
  Error.stackTraceLimit = 0;
  // Thousands of small files are read and kept. From a larger pool, few of them need an allocation of their own.
  Buffer.poolSize = 256 << 10;
  // The evaluator's functions all call each other; optimising many of them deeply costs more time than it saves.
  // Lowering --max-inlined-bytecode-size would help too, but aborts the process if a compilation is under way.
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
  setFlagsFromString("--interrupt-budget=140000");
}

/** For a process that evaluates one thing and ends. Most of its heap stays alive, so full collections find little. */
export function collectSeldom(): void {
  setFlagsFromString("--heap-growing-percent=1000");
}

/** A full collection. Only a context made after the flag is set has the function. */
export function collectNow(): void {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc()");
}
