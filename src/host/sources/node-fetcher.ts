// The `Fetcher` of a real machine. Making one costs nothing.
import { readFileSync, rmSync } from "node:fs";
import {
  BuildNeeded,
  type FetchedFile,
  type FetchedTree,
  type Fetcher,
  type Input,
  type Permissions,
  type Registry,
  type StoreObject,
} from "../../../evaluator/host/fetcher.ts";
import { readOptionalFile } from "../settings/nix-conf.ts";
import { writeBinaryCache } from "./binary-cache.ts";
import { reporting } from "./reporting.ts";
import { type FetcherOptions, Requests } from "./requests.ts";
import { fileObject, treeObject } from "./source-cache.ts";
import { Sources } from "./sources.ts";
import { storeReferences } from "./store-references.ts";
import type { BuildTask } from "./task.ts";

export class NodeFetcher implements Fetcher {
  permissions: Permissions = { download: true, build: false };
  onProgress: Fetcher["onProgress"] = () => {};
  private started?: Requests;

  constructor(private readonly options: FetcherOptions) {}

  private get requests(): Requests {
    this.started ??= new Requests(this.options, this);
    return this.started;
  }

  abort(): void {
    this.started?.helpers.abort();
  }

  fetchTree(input: Input): FetchedTree {
    return reporting(() => new Sources(this.requests).tree(input));
  }

  fetchFile(url: string, sha256?: string): FetchedFile {
    return reporting(() => {
      const location = sha256 && this.requests.cache.find(fileObject(sha256));
      return location ? { location, sha256 } : new Sources(this.requests).file(url, sha256);
    });
  }

  cachedTree(narHash: string): string | undefined {
    return reporting(() => this.requests.cache.find(treeObject(narHash)));
  }

  locateInStore(storePath: string): string | undefined {
    return this.requests.locateInStore(storePath);
  }

  referencesOf(storePath: string): readonly string[] | undefined {
    const store = this.requests.storeWith(storePath);
    return store === undefined ? [] : storeReferences(store, storePath, this.options.env);
  }

  localRegistries(): readonly Registry[] {
    return this.requests.settings.localRegistries.flatMap((path) => {
      const text = readOptionalFile(path);
      return text === undefined ? [] : [{ path, text }];
    });
  }

  globalRegistry(): Registry | undefined {
    const path = this.requests.settings.globalRegistry;
    if (path === "") return undefined;
    return reporting(() => ({
      path,
      text: readFileSync(path.startsWith("/") ? path : this.fetchFile(path).location, "utf8"),
    }));
  }

  build(drvPath: string, output: string, missing: () => readonly StoreObject[]): void {
    if (!this.permissions.build) throw new BuildNeeded(drvPath);
    const { offline, configuration } = this.options;
    // A token does not belong on a command line.
    const options = configuration.overrides.filter(([name]) => !name.endsWith("access-tokens"));
    const order = (): { task: BuildTask; mayUseNetwork: boolean } => ({
      task: { kind: "build", drvPath, output, offline, options, ...this.stage(missing()) },
      mayUseNetwork: false,
    });
    reporting(() => this.requests.perform(`${drvPath}!${output}`, order));
  }

  private stage(missing: readonly StoreObject[]): Pick<BuildTask, "staging" | "missing"> {
    const staging = this.requests.cache.scratch();
    try {
      writeBinaryCache(staging, missing);
    } catch (error) {
      rmSync(staging, { recursive: true, force: true });
      throw error;
    }
    return { staging, missing: missing.map(({ path }) => path) };
  }
}
