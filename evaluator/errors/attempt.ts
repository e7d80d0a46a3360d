import { asNixError, type NixError } from "./error.ts";

/** The result, or the Nix error as a value. A cancel, or a need for permission, passes through. */
export function attempt<T>(compute: () => T): T | NixError {
  try {
    return compute();
  } catch (error) {
    const failure = asNixError(error);
    if (failure === undefined) throw error;
    return failure;
  }
}
