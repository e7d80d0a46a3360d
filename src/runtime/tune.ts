import { setFlagsFromString } from "node:v8";

/**
 * Suits V8 to an interpreter. Call it in a worker after its imports: once a flag has changed, V8 refuses the compiled
 * code that Node ships for its own modules, and each one loaded later is compiled from source.
 */
export function tuneEngine(): void {
  // Nix errors carry their own trace, and nixpkgs throws and catches many.
  Error.stackTraceLimit = 0;
  // The evaluator's closures all call each other; inlining them deeply costs more compiling than it saves.
  setFlagsFromString("--max-inlined-bytecode-size=60");
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=150");
}
