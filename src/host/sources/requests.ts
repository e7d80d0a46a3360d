// Decides whether a request is answered from the cache, by a helper, or not at all.
import { accessSync, constants, lstatSync, mkdirSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hidePassword } from "../../../evaluator/fetchers/input.ts";
import { DownloadNeeded, FetchError, type Fetcher } from "../../../evaluator/host/fetcher.ts";
import type { Configuration } from "../settings/configuration.ts";
import type { Environment } from "../settings/nix-conf.ts";
import type { NixSettings, StorePlace } from "../settings/nix-settings.ts";
import { Helpers } from "./helpers.ts";
import { NixCache } from "./nix-cache.ts";
import { type CacheRecord, objectOf, SourceCache } from "./source-cache.ts";
import type { AdoptTask, Order, Outcome, Task } from "./task.ts";

export interface FetcherOptions {
  /** The cache of sources. */
  readonly folder: string;
  /** The bundle of helper/fetch.entry.ts. */
  readonly helper: string;
  /** Whether the hashes of local trees are kept there too. */
  readonly remembersHashes?: boolean;
  readonly offline: boolean;
  readonly env: Environment;
  readonly configuration: Configuration;
  /** The cancel hook. */
  readonly poll: () => void;
  readonly warn: (message: string) => void;
}

interface Request {
  readonly task: Task;
  /** Equal for requests with the same answer. Holds no token. */
  readonly key: readonly unknown[];
  /** What the user is told needs a download. */
  readonly source: string;
  /** Whether the answer holds for ever. Otherwise it does for `tarball-ttl`. */
  readonly isFixed: boolean;
  /** False if the task may do without. It then asks for the network itself. */
  readonly needsNetwork: boolean;
  /** An answer that fails this, as one with the wrong hash does, is asked for again however young it is. */
  readonly isWanted?: (outcome: Outcome) => boolean;
  /** Whether `isWanted` checks a hash, so that an answer that passes needs no server however old it is. */
  readonly isPinned?: boolean;
  /** Finds the same answer among what Nix has fetched. */
  readonly fromNix?: (cache: NixCache) => AdoptTask | undefined;
}

function isPresent(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

export class Requests {
  readonly helpers: Helpers;
  cache: SourceCache;

  constructor(
    readonly options: FetcherOptions,
    private readonly control: Pick<Fetcher, "permissions" | "onProgress">,
  ) {
    this.cache = new SourceCache(options.folder);
    this.helpers = new Helpers(options.helper, { poll: options.poll, progress: (line) => control.onProgress(line) });
  }

  get settings(): NixSettings {
    return this.options.configuration.settings;
  }

  make(request: Request): Outcome {
    const { task, source, needsNetwork } = request;
    const { offline, warn } = this.options;
    const key = JSON.stringify(request.key);
    const own = this.cache.record(key);
    if (own !== undefined && this.isGood(own, request)) return own;
    const previous = this.adopt(request, key, own?.time ?? 0) ?? own;
    if (previous !== undefined && this.isGood(previous, request)) return previous;
    const mayUseNetwork = !offline && this.control.permissions.download;
    if (needsNetwork && !mayUseNetwork) throw this.refusal(source);
    try {
      return this.perform(`${key} ${mayUseNetwork}`, () => ({ task, key, previous, mayUseNetwork }));
    } catch (error) {
      if (!(error instanceof FetchError) || previous === undefined) throw error;
      warn(`${error.message}; using the cached version`);
      return previous;
    }
  }

  /** `order` is not called if the work under `key` is already running. */
  perform(key: string, order: () => Omit<Order, "cacheFolder" | "settings" | "env">): Outcome {
    const common = {
      cacheFolder: this.writableCache().folder,
      settings: this.settings.network,
      env: { ...this.options.env },
    };
    const result = this.helpers.run(key, () => ({ ...common, ...order() }));
    if (result.kind === "done") return result.outcome;
    throw result.kind === "failed" ? new FetchError(result.message) : this.refusal(result.source);
  }

  locate(outcome: Outcome): string {
    const location = this.cache.find(objectOf(outcome) ?? "none");
    if (location === undefined) throw new FetchError(`it vanished from the cache in '${this.cache.folder}'`);
    return location;
  }

  locateInStore(storePath: string): string | undefined {
    const store = this.storeWith(storePath);
    return store && join(store.root, storePath);
  }

  storeWith(storePath: string): StorePlace | undefined {
    return this.settings.stores.find(({ root }) => isPresent(join(root, storePath)));
  }

  private isGood(record: CacheRecord, { isFixed, isPinned, isWanted = () => true }: Request): boolean {
    const isFresh = Date.now() - record.time < this.settings.ttlSeconds * 1000;
    return isFixed || this.options.offline || ((isFresh || isPinned === true) && isWanted(record));
  }

  /** Takes over Nix's answer, if that is newer than ours. Even an expired one has an ETag, and stands in for a server. */
  private adopt({ fromNix }: Request, key: string, since: number): CacheRecord | undefined {
    const task = fromNix?.(new NixCache(this.options.env));
    if (task === undefined || task.time <= since) return undefined;
    try {
      return { ...this.perform(`${key} adopted`, () => ({ task, key, mayUseNetwork: false })), time: task.time };
    } catch (error) {
      // Nix's cache may have been emptied, and git may be missing.
      if (error instanceof FetchError) return undefined;
      throw error;
    }
  }

  private refusal(source: string): Error {
    if (!this.options.offline) return new DownloadNeeded(hidePassword(source));
    return new FetchError(`'${hidePassword(source)}' is not in the cache, and --offline forbids downloading it`);
  }

  private writableCache(): SourceCache {
    try {
      mkdirSync(this.cache.folder, { recursive: true });
      accessSync(this.cache.folder, constants.W_OK);
    } catch {
      const folder = mkdtempSync(join(tmpdir(), "nixplore-sources-"));
      this.options.warn(`cannot write to '${this.cache.folder}'; downloading to '${folder}' instead`);
      this.cache = new SourceCache(folder);
    }
    return this.cache;
  }
}
