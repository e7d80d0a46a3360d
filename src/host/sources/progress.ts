import { fstatSync } from "node:fs";
import type { Fetcher } from "../../../evaluator/host/fetcher.ts";
import { writeError } from "../../runtime/output.ts";

/** Keeps a command's downloads and builds on one line of standard error, if that is a terminal. */
export function showFetchProgress(fetcher: Fetcher): void {
  // As good as `isatty` here, without loading node:tty and with it the network stack.
  if (!fstatSync(2).isCharacterDevice()) return;
  // With wrapping off, the terminal cuts a long line itself.
  fetcher.onProgress = (line) => writeError(`\r\x1b[K\x1b[?7l${line ?? ""}\x1b[?7h`);
}
