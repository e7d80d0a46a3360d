// The settings of Nix that the evaluator acts on. Each is named for its line in nix.conf, and strings are text.

export type Lint = "ignore" | "warn" | "fatal";

export interface EvalSettings {
  /** `eval-system`, or else `system`. */
  readonly currentSystem: string;
  /** Experimental features, such as `pipe-operators`. */
  readonly features: readonly string[];
  readonly maxCallDepth: number;
  /** `restrict-eval`: no environment, and no file or URL outside the search path and `allowedUris`. */
  readonly restricted: boolean;
  readonly allowedUris: readonly string[];
  /** When false, not even an output that is built already may be read. */
  readonly allowImportFromDerivation: boolean;
  readonly traceImportFromDerivation: boolean;
  readonly abortOnWarn: boolean;
  readonly traceVerbose: boolean;
  readonly showTrace: boolean;
  readonly evalCache: boolean;
  readonly lints: Readonly<Record<"url" | "short-path" | "absolute-path", Lint>>;
  readonly useRegistries: boolean;
  readonly trustTarballsFromGitForges: boolean;
}

/** A setting as nix.conf or `--option` gives it. `extra-` before the name appends. */
export type Assignment = readonly [name: string, value: string];
