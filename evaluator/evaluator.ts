/** One Nix interpreter. It owns everything that its values refer to, so values never pass between two evaluators. */

import type { Bytes } from "./base/bytes.ts";
import { absolute } from "./base/paths.ts";
import { SourceTable } from "./base/sources.ts";
import { type SymbolId, SymbolTable } from "./base/symbols.ts";
import { createGlobals } from "./builtins/index.ts";
import { NixError } from "./errors/error.ts";
import { Loader, type TreeCache } from "./eval/loader.ts";
import type { Observer } from "./eval/observer.ts";
import type { Shelf } from "./eval/shelf.ts";
import type { Host } from "./host/host.ts";
import type { Assignment, EvalSettings } from "./host/settings.ts";
import { Confinement } from "./store/confinement.ts";
import { Files } from "./store/files.ts";
import { Store } from "./store/store.ts";
import type { Attrs } from "./values/attrs.ts";
import type { Lazy, Value } from "./values/value.ts";

/** `prefix=path` of `NIX_PATH`. The prefix may be empty, and the path may be a URL. */
export interface SearchPathEntry {
  readonly prefix: Bytes;
  readonly path: Bytes;
}

export interface Settings extends EvalSettings {
  readonly searchPath: readonly SearchPathEntry[];
  /** No environment, time or system, and no file outside the store objects that the evaluation itself made. */
  readonly pure: boolean;
  readonly trees?: TreeCache;
  /** Shared with the evaluators before and after this one. */
  readonly shelf?: Shelf;
}

const TICKS_PER_POLL = 500;
const ITEMS_PER_TICK = 512;

function confinementOf(host: Host, { pure, restricted, searchPath }: Settings): Confinement | undefined {
  if (!pure && !restricted) return undefined;
  return new Confinement(
    pure ? "pure" : "restricted",
    searchPath.map(({ path }) => absolute(path, path.startsWith("/") ? "/" : host.workingFolder())),
  );
}

export class Evaluator {
  private depth = 0;
  private maxDepth: number;
  private ticks = TICKS_PER_POLL;
  /** Set before anything is loaded. */
  observer: Observer | null = null;
  readonly symbols: SymbolTable;
  readonly sources: SourceTable;
  readonly files: Files;
  readonly store: Store;
  readonly loader: Loader;
  readonly builtins: Attrs;
  /** The names that are in scope everywhere. */
  readonly globals: ReadonlyMap<SymbolId, Lazy>;

  constructor(
    readonly host: Host,
    /** Read them when they are needed: a flake's `nixConfig` may change them once it is open. */
    public settings: Settings,
  ) {
    this.symbols = settings.shelf?.symbols ?? new SymbolTable();
    this.sources = settings.shelf?.sources ?? new SourceTable();
    this.maxDepth = settings.maxCallDepth;
    this.files = new Files(host, confinementOf(host, settings));
    this.store = new Store(this.files);
    this.loader = new Loader(this);
    const { builtins, globals } = createGlobals(this);
    this.builtins = builtins;
    this.globals = settings.shelf?.share(this, globals) ?? globals;
  }

  /** A file, or a folder's `default.nix`. Each is evaluated once. */
  importFile(path: Bytes): Value {
    return this.loader.importFile(path);
  }

  /** Relative paths start from `folder`. The attributes of `scope` are variables, and hide the globals. */
  evalText(text: Bytes, folder: Bytes, scope?: Attrs): Value {
    return this.loader.evalText(text, folder, scope ?? null);
  }

  applyFlakeConfig(wanted: readonly Assignment[]): void {
    if (wanted.length === 0) return;
    this.settings = { ...this.settings, ...this.host.applyFlakeConfig(wanted) };
    this.maxDepth = this.settings.maxCallDepth;
  }

  warn(message: Bytes): void {
    this.host.log({ kind: "warning", text: `warning: ${message}` });
  }

  /** For every long loop: now and then, it gives the host a chance to cancel. `work` is counted in calls. */
  tick(work = 1): void {
    this.ticks -= work;
    if (this.ticks > 0) return;
    this.ticks = TICKS_PER_POLL;
    this.host.poll();
  }

  /** For a step whose time and memory may grow with a value of this many items or bytes. */
  weigh(size: number): void {
    if (size >= ITEMS_PER_TICK) this.tick((size / ITEMS_PER_TICK) | 0);
  }

  /** Counts one level of recursion. Unless it throws, `leave` must follow. */
  enter(): void {
    if (--this.ticks <= 0 || this.depth >= this.maxDepth) this.checkLimits();
    this.depth++;
  }

  leave(): void {
    this.depth--;
  }

  private checkLimits(): void {
    if (this.depth >= this.maxDepth) throw new NixError("stack overflow; max-call-depth exceeded");
    this.tick();
  }
}
