/** Everything that the evaluator asks of the outside world. Paths are absolute, and all strings are bytes. */

import type { Bytes } from "../base/bytes.ts";
import type { Fetcher } from "./fetcher.ts";
import type { Assignment, EvalSettings } from "./settings.ts";

/** The words of `builtins.readDir`. */
export type FileKind = "regular" | "directory" | "symlink" | "unknown";

export interface FileInfo {
  readonly kind: FileKind;
  readonly isExecutable: boolean;
}

export interface LogEntry {
  readonly kind: "trace" | "warning";
  /** The whole line as Nix prints it, with its `trace: ` or `warning: `. */
  readonly text: Bytes;
}

/** File operations report failure by throwing a `NixError`. */
export interface Host {
  /** Does not follow a final symlink. Null if nothing is there. */
  stat(path: Bytes): FileInfo | null;
  readFile(path: Bytes): Buffer;
  /** In no particular order. */
  readDirectory(path: Bytes): [name: Bytes, kind: FileKind][];
  readLink(path: Bytes): Bytes;
  /** Makes sure that other programs find the file at this path, if the host keeps it in some other form. */
  reveal(path: Bytes): void;
  /** What an object of the machine's store refers to. Undefined if the store does not say. */
  referencesOf(storePath: Bytes): readonly Bytes[] | undefined;
  /** Set if the functions above show other files than the disk has, which is what the fetcher reads. */
  readonly hidesDisk?: boolean;
  getEnv(name: Bytes): Bytes | undefined;
  /** What relative entries of the search path start from. */
  workingFolder(): Bytes;
  /** Seconds since 1970. */
  currentTime(): number;
  /** The `system` setting, such as `x86_64-linux`. */
  readonly system: Bytes;
  /** Takes on as much of the opened flake's `nixConfig` as the user trusts, and gives the settings that result. */
  applyFlakeConfig(wanted: readonly Assignment[]): EvalSettings;
  log(entry: LogEntry): void;
  /** Called every few hundred function calls. It may throw anything but a `NixError` to cancel the evaluation. */
  poll(): void;
  readonly fetcher: Fetcher;
}
