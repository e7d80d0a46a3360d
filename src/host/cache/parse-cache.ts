/**
 * Parsed files on disk. A tree is filed under a hash of its source, which is read afresh each time, so no edit can go
 * unseen whatever the file's times say. A cache that cannot be read or written is simply not used.
 */
import { mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { TreeCache } from "../../../evaluator/eval/loader.ts";
import type { Tree } from "../../../evaluator/syntax/tree.ts";
import { digestOfFile } from "../files/digest.ts";
import { pruneFolder } from "../files/prune.ts";
import { type Blob, KEY_WORDS, Pack, writePack } from "./pack.ts";
import { ParseAhead } from "./parse-ahead.ts";

export interface CacheOptions {
  readonly folder: string;
  /** Eight hex digits that change whenever the parser does. Trees of another version are never found. */
  readonly version: string;
  readonly maxBytes?: number;
}

const MAX_BYTES = 256 << 20;
/** Every pack is opened at the start and searched on a miss, so the smallest are merged when there are more. */
const MAX_PACKS = 12;
/** With fewer, the thread takes from V8's compilers and collector more than it saves. */
const CORES_TO_PARSE_AHEAD = 3;
const FLUSH_BYTES = 32 << 20;
const FLUSH_WHEN_IDLE_MS = 500;

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export class ParseCache implements TreeCache {
  private packs: Pack[] | undefined;
  /** Not yet written, by the hash of their source. */
  private readonly fresh = new Map<string, Blob>();
  private freshBytes = 0;
  private readonly ahead = availableParallelism() >= CORES_TO_PARSE_AHEAD ? new ParseAhead() : undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly options: CacheOptions) {}

  treeOf(source: Buffer, parse: () => Tree, file: () => Bytes | null): Tree {
    const digest = digestOfFile(source);
    const key = this.keyOf(digest);
    this.packs ??= this.ownPacks().flatMap((path) => attempt(() => new Pack(path)) ?? []);
    for (const pack of this.packs) {
      const tree = attempt(() => pack.find(key));
      if (tree !== undefined) return tree;
    }
    let tree = this.fresh.get(digest)?.words ?? this.ahead?.take(digest);
    if (tree === undefined) {
      this.ahead?.notice(source, file);
      tree = parse();
    }
    this.keep(digest, key, tree);
    if (this.freshBytes >= FLUSH_BYTES) this.flush();
    else this.timer ??= setTimeout(() => this.flush(), FLUSH_WHEN_IDLE_MS).unref();
    return tree;
  }

  private keep(digest: Bytes, key: Int32Array, words: Tree): void {
    if (this.fresh.has(digest)) return;
    this.fresh.set(digest, { key, words });
    this.freshBytes += words.byteLength;
  }

  /** Writes what is new. It also happens by itself, when the thread is idle or much has gathered. */
  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.fresh.size === 0) return;
    const { folder, maxBytes = MAX_BYTES } = this.options;
    attempt(() => {
      mkdirSync(folder, { recursive: true });
      this.write([...this.fresh.values()]);
      this.mergeSmallest();
      // This also clears out, in time, other versions' packs.
      pruneFolder(folder, { bytes: maxBytes, files: Infinity });
    });
    this.fresh.clear();
    this.freshBytes = 0;
    for (const pack of this.packs ?? []) pack.close();
    this.packs = undefined;
  }

  private keyOf(digest: string): Int32Array {
    const key = new Int32Array(KEY_WORDS);
    key[KEY_WORDS - 1] = Number.parseInt(this.options.version, 16);
    for (let i = 0; i < KEY_WORDS * 4; i++) key[i >> 2] ^= digest.charCodeAt(i) << ((i & 3) * 8);
    return key;
  }

  private write(blobs: readonly Blob[]): void {
    const { folder, version } = this.options;
    writePack(join(folder, `${version}-${Math.random().toString(36).slice(2)}.pack`), blobs);
  }

  private list(): string[] {
    return attempt(() => readdirSync(this.options.folder)) ?? [];
  }

  private ownPacks(): string[] {
    const { folder, version } = this.options;
    return this.list().flatMap((name) =>
      name.startsWith(version) && name.endsWith(".pack") ? [join(folder, name)] : [],
    );
  }

  private mergeSmallest(): void {
    const paths = this.ownPacks();
    if (paths.length <= MAX_PACKS) return;
    const smallest = paths
      .map((path) => ({ path, size: statSync(path).size }))
      .sort((a, b) => a.size - b.size)
      .slice(0, paths.length - MAX_PACKS / 2);
    const distinct = new Map<string, Blob>();
    for (const { path } of smallest) {
      const pack = new Pack(path);
      for (const blob of pack.blobs()) distinct.set(blob.key.join(), blob);
      pack.close();
    }
    this.write([...distinct.values()]);
    for (const { path } of smallest) rmSync(path, { force: true });
  }
}
