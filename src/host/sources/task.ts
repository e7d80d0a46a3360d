// What the evaluator's thread asks a helper thread to do, and what it hears back.
import type { MessagePort } from "node:worker_threads";
import type { Headers } from "../../../evaluator/fetchers/forges.ts";
import type { Assignment } from "../../../evaluator/host/settings.ts";
import type { Environment } from "../settings/nix-conf.ts";
import type { NetworkSettings } from "../settings/nix-settings.ts";

export interface DownloadTask {
  readonly kind: "file" | "tarball";
  readonly url: string;
  readonly headers: Headers;
}

export interface GitTask {
  readonly kind: "git";
  /** A URL, or the absolute path of a repository on this machine. */
  readonly remote: string;
  readonly ref?: string;
  readonly rev?: string;
  readonly shallow: boolean;
  readonly submodules: boolean;
  readonly exportIgnore: boolean;
}

export interface CountTask {
  readonly kind: "count";
  readonly repository: string;
  readonly rev: string;
}

export interface BuildTask {
  readonly kind: "build";
  readonly drvPath: string;
  readonly output: string;
  /** A binary cache that holds `missing`. The helper removes it. */
  readonly staging: string;
  readonly missing: readonly string[];
  readonly offline: boolean;
  /** The settings that Nix would not find in its files. */
  readonly options: readonly Assignment[];
}

/** Copies what Nix has fetched already. */
export interface AdoptTask {
  readonly kind: "adopt";
  readonly from: { readonly file: string } | { readonly repositories: readonly string[]; readonly tree: string };
  /** What Nix noted of it. */
  readonly known: Outcome;
  /** When Nix last asked the server, in milliseconds. */
  readonly time: number;
}

export type Task = DownloadTask | AdoptTask | GitTask | CountTask | BuildTask;

/** Each kind of task fills in what it knows. A hash names an object of the cache. */
export interface Outcome {
  readonly narHash?: string;
  readonly sha256?: string;
  readonly etag?: string;
  readonly immutableUrl?: string;
  readonly lastModified?: number;
  readonly rev?: string;
  readonly revCount?: number;
}

export interface Order {
  readonly task: Task;
  /** The cache record to write the outcome to. */
  readonly key?: string;
  /** An expired outcome, which the server may confirm. */
  readonly previous?: Outcome;
  readonly mayUseNetwork: boolean;
  readonly cacheFolder: string;
  readonly settings: NetworkSettings;
  readonly env: Environment;
}

export type Result =
  | { readonly kind: "done"; readonly outcome: Outcome }
  | { readonly kind: "failed"; readonly message: string }
  | { readonly kind: "needs-network"; readonly source: string };

export type Report = Result | { readonly kind: "progress"; readonly line: string };

/** The slots of the memory that both threads share. Each is set to 1, once. */
export const FINISHED = 0;
export const ABORTED = 1;

export interface HelperData {
  readonly order: Order;
  readonly flags: Int32Array;
  /** Reports go up. Any message down wakes the helper to look at `ABORTED`. */
  readonly port: MessagePort;
}
