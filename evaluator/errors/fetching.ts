import { encode } from "../base/bytes.ts";
import { FetchError } from "../host/fetcher.ts";
import { NixError } from "./error.ts";

/** Makes a `FetchError` an error of the Nix program, after `subject` if there is one. */
export function asNixErrors<T>(action: () => T, subject?: string): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof FetchError)) throw error;
    throw new NixError(encode(subject === undefined ? error.message : `${subject}: ${error.message}`));
  }
}
