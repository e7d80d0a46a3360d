import { FetchError } from "../../../evaluator/host/fetcher.ts";

/** Makes an error of the file system, such as a denied read, an error about the source. */
export function reporting<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof Error && "syscall" in error ? new FetchError(error.message) : error;
  }
}
