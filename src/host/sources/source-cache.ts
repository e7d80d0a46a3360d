// The cache of fetched sources, shared by any number of processes without locks:
//   objects/NAME/source   a tree or a file, named for its hash, beside its `size`
//   objects/NAME/pack     in place of that, a tree that is large or that the file system cannot hold
//   hashes/KEY            the hash of a local tree, and the stamps that it holds for
//   records/KEY.json      what a request gave when it was last made
//   git/KEY               the commits fetched so far from one remote
//   tmp/PID-…             work in progress
// Invariant: everything is made under tmp/ and renamed into place, so what can be seen is whole.
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { encode } from "../../../evaluator/base/bytes.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { nodeFiles } from "../files/node-host.ts";
import { forgetPack, PACK, PACKED_SOURCE } from "../files/packed-trees.ts";
import { readOptionalFile } from "../settings/nix-conf.ts";
import { hashFile, hashTree } from "./hash-tree.ts";
import type { Outcome } from "./task.ts";

export interface CacheRecord extends Outcome {
  /** In milliseconds. */
  readonly time: number;
}

const DAY_MS = 24 * 3600 * 1000;
const MAX_BYTES = 4e9;
const MAX_IDLE_DAYS = 60;
/** Hashing this much again costs a few milliseconds. A larger object is trusted once it is in place. */
const RECHECK_BYTES = 2e6;

export const treeObject = (narHash: string): string =>
  `tree-${Buffer.from(narHash.slice(7), "base64").toString("hex")}`;
export const fileObject = (sha256: string): string => `file-${sha256}`;

export function objectOf({ narHash, sha256 }: Outcome): string | undefined {
  if (narHash !== undefined) return treeObject(narHash);
  return sha256 === undefined ? undefined : fileObject(sha256);
}

const digest = (key: string): string => createHash("sha256").update(key).digest("hex").slice(0, 40);
const remove = (path: string): void => rmSync(path, { recursive: true, force: true });

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** For upkeep, which a read-only folder or another process may defeat without harm. */
export function ifPossible(action: () => void): void {
  try {
    action();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
  }
}

const markUsed = (path: string): void => ifPossible(() => utimesSync(path, new Date(), new Date()));

export class SourceCache {
  private readonly checked = new Set<string>();

  constructor(readonly folder: string) {}

  /** Where an object is, unless it is missing or damaged. */
  find(name: string): string | undefined {
    const entry = join(this.folder, "objects", name);
    if (!existsSync(entry)) return undefined;
    const location = join(entry, existsSync(join(entry, PACK)) ? PACKED_SOURCE : "source");
    if (this.checked.has(name)) return location;
    if (!this.isIntact(name, entry, location)) {
      forgetPack(entry);
      ifPossible(() => this.discard(entry));
      return undefined;
    }
    markUsed(entry);
    this.checked.add(name);
    return location;
  }

  /** Moves a source or a pack, which lies in a scratch folder, into the cache. */
  add(name: string, made: string, bytes: number, form: "source" | typeof PACK = "source"): void {
    const staging = this.scratch();
    renameSync(made, join(staging, form));
    writeFileSync(join(staging, "size"), `${bytes}\n`);
    if (this.find(name) === undefined) this.publish(staging, join(this.subfolder("objects"), name));
    else remove(staging);
  }

  /** Renames a finished folder into place. If another process was first, its copy is as good. */
  publish(staging: string, destination: string): void {
    try {
      renameSync(staging, destination);
    } catch (error) {
      remove(staging);
      if (!existsSync(destination)) throw error;
    }
  }

  /** Undefined if there is none, it is damaged, or its object is gone. */
  record(key: string): CacheRecord | undefined {
    const [checksum, json] = (readOptionalFile(this.recordPath(key)) ?? "").split("\n");
    if (json === undefined || checksum !== digest(key + json)) return undefined;
    const record: CacheRecord = JSON.parse(json);
    const object = objectOf(record);
    return object === undefined || this.find(object) !== undefined ? record : undefined;
  }

  saveRecord(key: string, outcome: Outcome, scratch: string, time = Date.now()): void {
    const json = JSON.stringify({ ...outcome, time });
    const staging = join(scratch, "record");
    writeFileSync(staging, `${digest(key + json)}\n${json}\n`);
    this.subfolder("records");
    renameSync(staging, this.recordPath(key));
  }

  mirrorOf(url: string): string {
    const mirror = join(this.folder, "git", digest(url));
    markUsed(mirror);
    return mirror;
  }

  hashRecordOf(key: string): string {
    const file = join(this.folder, "hashes", digest(key));
    if (existsSync(file)) markUsed(file);
    return file;
  }

  saveHashRecord(file: string, contents: Buffer): void {
    ifPossible(() => {
      const scratch = this.scratch();
      writeFileSync(join(scratch, "record"), contents);
      this.subfolder("hashes");
      renameSync(join(scratch, "record"), file);
      remove(scratch);
      this.prune();
    });
  }

  /** A new, empty folder. The caller removes it; `prune` does if the caller dies. */
  scratch(): string {
    return mkdtempSync(join(this.subfolder("tmp"), `${process.pid}-`));
  }

  /** Removes what dead processes left, what is long unused, and the least recently used beyond the size limit. */
  prune(maxBytes = MAX_BYTES): void {
    ifPossible(() => {
      for (const { name, path, idleDays } of this.entries("tmp")) {
        if (idleDays > 7 || !isRunning(Number.parseInt(name, 10))) remove(path);
      }
      for (const { path, idleDays } of [
        ...this.entries("git"),
        ...this.entries("records"),
        ...this.entries("hashes"),
      ]) {
        if (idleDays > MAX_IDLE_DAYS && !(path.endsWith(".json") && this.namesObject(path))) this.discard(path);
      }
      let total = 0;
      for (const { path, idleDays } of this.entries("objects")) {
        total += Number(readOptionalFile(join(path, "size"))) || 0;
        // Another explorer may still be reading what it opened today.
        if (total > maxBytes && idleDays > 1) this.discard(path);
      }
    });
  }

  private namesObject(recordPath: string): boolean {
    const [, narHash, sha256] = /"narHash":"([^"]+)"|"sha256":"(\w+)"/.exec(readOptionalFile(recordPath) ?? "") ?? [];
    const object = objectOf({ narHash, sha256 });
    return object !== undefined && existsSync(join(this.folder, "objects", object));
  }

  private isIntact(name: string, entry: string, location: string): boolean {
    try {
      if (nodeFiles.stat(encode(location)) === null) return false;
      if (Number(readOptionalFile(join(entry, "size"))) > RECHECK_BYTES) return true;
      return (
        name === (name.startsWith("tree-") ? treeObject(hashTree(location).narHash) : fileObject(hashFile(location)))
      );
    } catch (error) {
      if (error instanceof NixError) return false;
      throw error;
    }
  }

  private discard(path: string): void {
    const bin = this.scratch();
    renameSync(path, join(bin, "discarded"));
    remove(bin);
  }

  /** Most recently used first. */
  private entries(kind: string): { name: string; path: string; idleDays: number }[] {
    const folder = this.subfolder(kind);
    const entries = readdirSync(folder).map((name) => {
      const path = join(folder, name);
      return { name, path, idleDays: (Date.now() - statSync(path).mtimeMs) / DAY_MS };
    });
    return entries.sort((left, right) => left.idleDays - right.idleDays);
  }

  private recordPath(key: string): string {
    return join(this.folder, "records", `${digest(key)}.json`);
  }

  private subfolder(kind: string): string {
    const folder = join(this.folder, kind);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    return folder;
  }
}
