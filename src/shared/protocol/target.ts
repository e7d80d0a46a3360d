/** What the user asked to open. Everything here is plain data, so it can be sent to a worker; strings are text. */

interface MaybeSystem {
  /** It gives a system, of NixOS or of its relatives home-manager and nix-darwin, which is opened at its `config`. */
  readonly isSystem?: boolean;
  /** The user's file for that system. */
  readonly configuration?: string;
}

export type Target =
  /** `-f PATH`, or a TARGET that is no flake: an absolute path, `<name>` or a URL. */
  | ({ readonly kind: "file"; readonly path: string } & MaybeSystem)
  | ({ readonly kind: "expr"; readonly text: string } & MaybeSystem)
  /**
   * `ref` means the same from any folder. `fragment` is an attribute path, without percent-escapes. If the flake lacks
   * it, the `fallbacks` are tried.
   */
  | { readonly kind: "flake"; readonly ref: string; readonly fragment: string; readonly fallbacks?: readonly string[] }
  | { readonly kind: "tour" };

export interface Argument {
  readonly name: string;
  /** `--arg` gives an expression, `--argstr` a string. */
  readonly kind: "expr" | "string";
  readonly text: string;
}

/** A target together with every option that bears on its values. */
export interface TargetSpec {
  readonly target: Target;
  readonly cwd: string;
  /** The entries of `-I`. `NIX_PATH` is searched after them. */
  readonly includes: readonly string[];
  readonly args: readonly Argument[];
  readonly overrideInputs: readonly (readonly [input: string, ref: string])[];
  /** The flake's inputs that are taken as they are now, and not from the lock file. Empty for all of them. */
  readonly updateInputs?: readonly string[];
  /** The files of this work tree are read as they were at this commit. */
  readonly commit?: { readonly repository: string; readonly rev: string };
  readonly features: readonly string[];
  readonly impure: boolean;
  readonly offline: boolean;
  readonly allowImportFromDerivation: boolean;
  readonly useCache: boolean;
  /** Whether answers are remembered, and remembered ones used. */
  readonly useEvalCache?: boolean;
  /** From `--option` and `--system`, in order. They win over Nix's configuration files. */
  readonly settings?: readonly (readonly [name: string, value: string])[];
  /** From `--break`. `file` is as it was typed. */
  readonly breakpoints?: readonly { readonly file: string; readonly line: number }[];
}
