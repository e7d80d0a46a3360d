import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { DownloadNeeded } from "../../../evaluator/host/fetcher.ts";
import { PackFile } from "../files/pack-file.ts";
import type { Environment } from "../settings/nix-conf.ts";
import type { NetworkSettings } from "../settings/nix-settings.ts";
import { hashPack } from "../sources/hash-tree.ts";
import { SourceCache, treeObject } from "../sources/source-cache.ts";
import { ABORTED, type HelperData, type Report } from "../sources/task.ts";
import { type Limits, limitsOf } from "../unpack/limits.ts";
import { spread } from "../unpack/spread.ts";
import { TreeWriter } from "../unpack/tree-writer.ts";

const REPORT_EVERY_MS = 200;
/** A larger tree stays in its pack. */
const MAX_SPREAD_MEMBERS = 5000;

/** The surroundings of the one task that a helper thread runs. */
export class Work {
  readonly cache: SourceCache;
  /** Removed when the task ends. */
  readonly scratch: string;
  readonly settings: NetworkSettings;
  readonly env: Environment;
  readonly limits: Limits;
  readonly signal: AbortSignal;
  private readonly controller = new AbortController();
  private lastReport = Number.NEGATIVE_INFINITY;
  private lastVerb = "";
  private waiting: string | undefined;

  constructor(private readonly data: HelperData) {
    this.cache = new SourceCache(data.order.cacheFolder);
    this.scratch = this.cache.scratch();
    this.settings = data.order.settings;
    this.env = data.order.env;
    this.limits = limitsOf(this.env);
    this.signal = this.controller.signal;
    data.port.on("message", () => this.controller.abort());
    setInterval(() => this.waiting && this.report(this.waiting), REPORT_EVERY_MS).unref();
  }

  /** Throws once the task is aborted. For loops that give the signal no turn to fire. */
  checkpoint(): void {
    if (Atomics.load(this.data.flags, ABORTED) !== 0) this.controller.abort();
    this.signal.throwIfAborted();
  }

  /** A line that comes too soon after one with the same first word waits, and is dropped if another follows. */
  report(line: string): void {
    const [now, verb] = [performance.now(), line.slice(0, line.indexOf(" "))];
    if (verb === this.lastVerb && now - this.lastReport < REPORT_EVERY_MS) {
      this.waiting = line;
      return;
    }
    [this.lastReport, this.lastVerb, this.waiting] = [now, verb, undefined];
    // Servers and builders write a part of it.
    const plain = line.replace(/\x1b\[[\d;]*[a-zA-Z]|[\x00-\x1f\x7f-\x9f]/g, "");
    this.data.port.postMessage({ kind: "progress", line: plain } satisfies Report);
  }

  newFolder(): string {
    return mkdtempSync(`${this.scratch}/`);
  }

  requireNetwork(source: string): void {
    if (!this.data.order.mayUseNetwork) throw new DownloadNeeded(source);
  }

  /** Puts the tree that `fill` writes into the cache, and gives its NAR hash. For `unwrap`, see `TreeWriter.finish`. */
  async keepTree(source: string, unwrap: boolean, fill: (tree: TreeWriter) => Promise<unknown>): Promise<string> {
    const folder = this.newFolder();
    const tree = new TreeWriter(join(folder, "pack"), this.limits, (count) => {
      this.checkpoint();
      this.report(`unpacking ${count} files of ${source}`);
    });
    try {
      await fill(tree);
      tree.finish(unwrap);
    } finally {
      tree.close();
    }
    this.report(`hashing ${source}`);
    const pack = new PackFile(tree.file);
    try {
      const { narHash, bytes } = hashPack(pack, () => this.checkpoint());
      const root = join(folder, "tree");
      const isSpread = tree.members <= MAX_SPREAD_MEMBERS && spread(pack, root, () => this.checkpoint());
      if (isSpread) this.cache.add(treeObject(narHash), root, bytes);
      else this.cache.add(treeObject(narHash), tree.file, bytes, "pack");
      return narHash;
    } finally {
      pack.close();
    }
  }
}
