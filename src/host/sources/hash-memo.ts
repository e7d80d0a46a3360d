// Remembers the NAR hash of a large local tree, with the stamp of every file and folder in it. The hash is used again
// only after each of them has been looked at, which costs a fraction of reading them.
import { createHash, hash } from "node:crypto";
import { lstatSync, readFileSync, type Stats } from "node:fs";
import { type Bytes, encode, toBuffer } from "../../../evaluator/base/bytes.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { FileKind } from "../../../evaluator/host/host.ts";
import { writeNar } from "../../../evaluator/store/nar.ts";
import { settledStamp } from "../../runtime/stamp.ts";
import { infoOf, nativePath, nodeFiles } from "../files/node-host.ts";
import { ifPossible, type SourceCache } from "./source-cache.ts";

export interface LocalTree {
  readonly location: string;
  /** Which paths belong to it, and a text that changes when those do while the disk does not. */
  readonly tracked?: { readonly has: (relative: Bytes) => boolean; readonly key: () => string };
}

interface Watcher {
  poll(): void;
  onPath?: (path: Bytes) => void;
}

/** A smaller tree is hashed sooner than its record is read. A member weighs as much as so many bytes. */
const MIN_WEIGHT = 2e6;
const MEMBER_WEIGHT = 1e4;

const digest = (data: Buffer | string): string => hash("sha1", data, "base64").slice(0, 16);

/**
 * A record is a list of threes: a path below the tree, its stamp, and the digest of what is there. The digest decides
 * where the stamp differs or is empty. A folder always has one; a file only if it was too young for its stamp.
 */
class Memo {
  private readonly root: Bytes;

  constructor(
    private readonly tree: LocalTree,
    private readonly watcher: Watcher,
  ) {
    this.root = encode(tree.location);
  }

  hashAfresh(): { narHash: string; fields: Bytes[]; weight: number } {
    const [nar, fields] = [createHash("sha256"), [] as Bytes[]];
    let weight = 0;
    let last: Stats | undefined;
    const noted = <T>(path: Bytes, read: () => [value: T, digest: () => string, isWhole?: boolean]): T => {
      const stats = this.look(path);
      const stamp = stats && settledStamp(stats);
      const [value, digestOf, isWhole = true] = read();
      fields.push(path.slice(this.root.length), (isWhole && stamp) || "", stamp && stats?.isFile() ? "" : digestOf());
      weight += MEMBER_WEIGHT + (stats?.size ?? 0);
      last = stats;
      return value;
    };
    const reader = {
      poll: () => this.watcher.poll(),
      // A file's mode is asked for right after its contents.
      stat: (path: Bytes) => (last === undefined ? nodeFiles.stat(path) : infoOf(last)),
      readFile: (path: Bytes) => noted(path, () => this.file(path)),
      readLink: (path: Bytes) => noted(path, () => this.link(path)),
      readDirectory: (path: Bytes) => noted(path, () => this.folder(path)),
    };
    writeNar(reader, this.root, undefined, (chunk) => nar.update(chunk));
    return { narHash: `sha256-${nar.digest("base64")}`, fields, weight };
  }

  /** Renews the stamps of what is unchanged. Undefined if anything has changed, or else whether it renewed any. */
  confirm(fields: Bytes[]): boolean | undefined {
    let isRenewed = false;
    for (let at = 0; at < fields.length; at += 3) {
      this.watcher.poll();
      const path = this.root + fields[at];
      const stats = this.look(path);
      if (stats === undefined) return undefined;
      const stamp = settledStamp(stats);
      if (stamp === fields[at + 1]) continue;
      if (fields[at + 2] === "" || !(stats.isFile() || stats.isDirectory() || stats.isSymbolicLink())) return undefined;
      const [, digestOf, isWhole = true] = stats.isFile()
        ? this.file(path)
        : stats.isDirectory()
          ? this.folder(path)
          : this.link(path);
      if (digestOf() !== fields[at + 2]) return undefined;
      if (stamp === undefined || !isWhole) continue;
      fields[at + 1] = stamp;
      isRenewed = true;
    }
    return isRenewed;
  }

  private look(path: Bytes): Stats | undefined {
    this.watcher.onPath?.(path);
    try {
      return lstatSync(nativePath(path), { throwIfNoEntry: false });
    } catch {
      // Reading it will say what is wrong.
      return undefined;
    }
  }

  private file(path: Bytes): [Buffer, () => string] {
    const contents = nodeFiles.readFile(path);
    return [contents, () => `${nodeFiles.stat(path)?.isExecutable ? "x" : "f"}${digest(contents)}`];
  }

  private link(path: Bytes): [Bytes, () => string] {
    const target = nodeFiles.readLink(path);
    return [target, () => `l${digest(target)}`];
  }

  /** A subfolder that is left out comes in when a tracked file returns to it, which this folder's stamp would not show. */
  private folder(path: Bytes): [[Bytes, FileKind][], () => string, isWhole: boolean] {
    const { tracked } = this.tree;
    const prefix = path === this.root ? "" : `${path.slice(this.root.length + 1)}/`;
    let isWhole = true;
    const entries = nodeFiles.readDirectory(path).filter(([name, kind]) => {
      const isIn = tracked?.has(prefix + name) ?? true;
      isWhole &&= isIn || kind !== "directory";
      return isIn;
    });
    return [entries, () => `d${digest(entries.map(String).sort().join("/"))}`, isWhole];
  }
}

function load(file: string, key: string): { narHash: string; fields: Bytes[] } | undefined {
  let bytes: Buffer | undefined;
  ifPossible(() => {
    bytes = readFileSync(file);
  });
  const start = (bytes?.indexOf(0) ?? -1) + 1;
  if (bytes === undefined || bytes.toString("latin1", 0, start) !== `${digest(bytes.subarray(start))}\0`)
    return undefined;
  const fields = bytes.toString("latin1", start).split("\0");
  const [narHash, savedKey] = fields.splice(-2);
  return savedKey === key ? { narHash, fields } : undefined;
}

/** In SRI form. Without a cache nothing is remembered. */
export function hashLocalTree(tree: LocalTree, cache: SourceCache | undefined, watcher: Watcher): string {
  const memo = new Memo(tree, watcher);
  if (cache === undefined) return memo.hashAfresh().narHash;
  const file = cache.hashRecordOf(`${tree.tracked !== undefined} ${tree.location}`);
  const save = (fields: readonly Bytes[]): void => {
    const body = toBuffer(fields.join("\0"));
    cache.saveHashRecord(file, Buffer.concat([Buffer.from(`${digest(body)}\0`), body]));
  };
  const key = tree.tracked?.key() ?? "";
  const known = load(file, key);
  try {
    const isRenewed = known && memo.confirm(known.fields);
    if (known !== undefined && isRenewed !== undefined) {
      if (isRenewed) save([...known.fields, known.narHash, key]);
      return known.narHash;
    }
  } catch (error) {
    if (!(error instanceof NixError)) throw error;
  }
  const { narHash, fields, weight } = memo.hashAfresh();
  if (weight >= MIN_WEIGHT) save([...fields, narHash, key]);
  return narHash;
}
