/** Suits Node and V8 to an interpreter. */
import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";
import { setFlag, tuneCompilers } from "./v8-flags.ts";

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
  tuneCompilers();
}

/** A full collection. Only a context made after the flag is set has the function. */
export function collectNow(): void {
  if (setFlag("--expose-gc")) runInNewContext("gc()");
}
