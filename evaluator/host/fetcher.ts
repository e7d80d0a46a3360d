// The evaluator's door to sources and to the installed Nix. Every method is synchronous: one that takes long waits
// in short slices and lets the cancel hook throw. Strings here are text, not bytes, unless a comment says otherwise.

/** A source as Nix describes it in attributes: `{ type = "github"; owner = …; }`. */
export type Input = { readonly type: string } & Readonly<Record<string, string | number | boolean | undefined>>;

/** What fetching found out about a source. The functions are costly and seldom needed. */
export interface TreeFacts {
  readonly rev?: string;
  readonly dirtyRev?: string;
  readonly revCount?: () => number;
  readonly lastModified?: () => number;
}

export interface FetchedTree {
  /** The real folder or file. */
  readonly location: string;
  /** In SRI form. A local tree has none: it is hashed only when its store path is needed. */
  readonly narHash?: string;
  /** For a git work tree: whether a path below `location` (relative, in bytes) belongs to the source. */
  readonly tracks?: (path: string) => boolean;
  /** The NAR hash of a local tree, in SRI form. `onPath` is told each real file and folder (in bytes) that it rests on. */
  readonly hash?: (onPath?: (path: string) => void) => string;
  readonly facts: () => TreeFacts;
}

export interface FetchedFile {
  readonly location: string;
  /** Of the contents, in base 16. */
  readonly sha256: string;
}

export interface Registry {
  readonly path: string;
  readonly text: string;
}

/** A content-addressed store object that exists only in the evaluator, as Nix needs it for a build. */
export interface StoreObject {
  readonly path: string;
  readonly references: readonly string[];
  readonly method: "text" | "flat" | "nar";
  /** The hash that its path was made from, in Nix's base 32, after the algorithm and a colon. */
  readonly hash: string;
  writeNar(write: (chunk: Uint8Array) => void): void;
}

export interface Permissions {
  /** When false, a source that is neither local nor cached throws `DownloadNeeded`. */
  readonly download: boolean;
  /** When false, importing from an output that is not in the store throws `BuildNeeded`. */
  readonly build: boolean;
}

export interface Fetcher {
  /** May be changed between evaluations. */
  permissions: Permissions;
  /** Gets a line such as "downloading 3.1 of 40.0 MB from URL" a few times a second, then undefined when the wait ends. */
  onProgress: (line: string | undefined) => void;
  /**
   * Stops every download and build. A throw from the cancel hook only ends the wait: the work goes on, and the next
   * attempt at the same value joins it, so a time slice that runs out loses nothing.
   */
  abort(): void;

  /** Fetches any input but an indirect one. The caller checks the result against the input's `narHash`. */
  fetchTree(input: Input): FetchedTree;
  /** With `sha256` (base 16), a cached file with that hash is used whatever its URL. The caller checks the hash. */
  fetchFile(url: string, sha256?: string): FetchedFile;
  /** Where the cache holds the tree with this NAR hash (SRI). */
  cachedTree(narHash: string): string | undefined;
  /** Where an object of the machine's Nix store really is, if it is there. */
  locateInStore(storePath: string): string | undefined;
  /** The user's flake registry and the system's, in that order. */
  localRegistries(): readonly Registry[];
  /** Undefined when the `flake-registry` setting turns it off. */
  globalRegistry(): Registry | undefined;
  /** Has the installed Nix build one output. `missing` gives what the store lacks for that, references first. */
  build(drvPath: string, output: string, missing: () => readonly StoreObject[]): void;
}

/** A source cannot be named, fetched or trusted. */
export class FetchError extends Error {}

/** Not a failure of the value: like a cancel, it leaves thunks unevaluated, and `tryEval` does not catch it. */
export abstract class PermissionNeeded extends Error {}

export class DownloadNeeded extends PermissionNeeded {
  constructor(readonly source: string) {
    super(`needs a download of '${source}'`);
  }
}

export class BuildNeeded extends PermissionNeeded {
  constructor(readonly drvPath: string) {
    super(`needs a build of '${drvPath}' (import from derivation); --allow-import-from-derivation allows it`);
  }
}
