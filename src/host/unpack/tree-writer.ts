// Collects the members of an archive or a commit into a pack file. No name of a member reaches the file system here.
// Names are bytes (one-byte strings), since a name need not be UTF-8.
import { closeSync, openSync, writeSync } from "node:fs";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { type Listing, type Member, TRAILER_BYTES } from "../files/pack-file.ts";
import { checkBytes, checkMembers, type Limits } from "./limits.ts";

type Folder = Map<string, Folder | Member>;

/** Takes a file's contents, piece by piece. */
export type ContentSink = (piece: Uint8Array) => void;

/** That of Linux. It also bounds the depth of a tree. */
const MAX_PATH_BYTES = 4096;

function refuse(name: string, fault: string): FetchError {
  return new FetchError(`archive member '${Buffer.from(name.slice(0, 200), "latin1")}' ${fault}`);
}

function partsOf(name: string): string[] {
  if (name.length > MAX_PATH_BYTES) throw refuse(name, "has too long a name");
  const parts = name.split("/").filter((part) => part !== "" && part !== ".");
  if (parts.includes("..") || name.includes("\0")) throw refuse(name, "points outside the archive");
  return parts;
}

export class TreeWriter {
  members = 0;
  private readonly root: Folder = new Map();
  private descriptor: number | undefined;
  private end = 0;
  /** Unlike `end`, it counts a hard link as a copy, which is what hashing costs. */
  private bytes = 0;

  /** `onMember` may throw to stop the work. */
  constructor(
    readonly file: string,
    readonly limits: Limits,
    private readonly onMember: (count: number) => void,
  ) {
    this.descriptor = openSync(file, "wx");
  }

  directory(name: string): void {
    const before = this.members;
    this.folderAt(partsOf(name), name);
    if (this.members === before) this.count();
  }

  /** Several files may be filled at once, since each has its room from the start. */
  regular(name: string, isExecutable: boolean, size: number): ContentSink {
    this.add(name, [isExecutable ? "executable" : "regular", this.end, size]);
    return this.reserve(size);
  }

  symlink(name: string, target: Buffer): void {
    if (target.length > MAX_PATH_BYTES) throw refuse(name, "is a link with too long a target");
    this.add(name, ["symlink", this.end, target.length]);
    this.reserve(target.length)(target);
  }

  hardLink(name: string, targetName: string): void {
    let target: Folder | Member | undefined = this.root;
    for (const part of partsOf(targetName)) target = target instanceof Map ? target.get(part) : undefined;
    if (target === undefined || target instanceof Map) throw refuse(name, "is a hard link to no file in the archive");
    this.add(name, target);
  }

  /** With `unwrap`, a tree that holds one folder and nothing else stands for that folder. */
  finish(unwrap: boolean): void {
    const [only] = this.root.values();
    const root = this.record(unwrap && this.root.size === 1 && only instanceof Map ? only : this.root);
    this.reserve(TRAILER_BYTES)(Buffer.from(JSON.stringify(root).padEnd(TRAILER_BYTES)));
    this.close();
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private record(folder: Folder): Member {
    const listing: Listing = Array.from(folder, ([name, each]) => [
      name,
      each instanceof Map ? this.record(each) : each,
    ]);
    const bytes = Buffer.from(JSON.stringify(listing), "latin1");
    const member: Member = ["directory", this.end, bytes.length];
    this.reserve(bytes.length)(bytes);
    return member;
  }

  private reserve(size: number): ContentSink {
    let position = this.end;
    this.end += size;
    return (piece) => {
      for (let done = 0; done < piece.length; ) {
        done += writeSync(this.descriptor as number, piece, done, piece.length - done, position + done);
      }
      position += piece.length;
    };
  }

  private count(): void {
    checkMembers(++this.members, this.limits);
    this.onMember(this.members);
  }

  private folderAt(parts: readonly string[], name: string): Folder {
    let folder = this.root;
    for (const part of parts) {
      let next = folder.get(part);
      if (next === undefined) {
        this.count();
        next = new Map();
        folder.set(part, next);
      }
      if (!(next instanceof Map)) throw refuse(name, "lies below a symlink or a file");
      folder = next;
    }
    return folder;
  }

  /** A later member replaces an earlier one of the same name, as with tar. */
  private add(name: string, member: Member): void {
    this.count();
    this.bytes += member[2];
    checkBytes(this.bytes, this.limits);
    const parts = partsOf(name);
    const last = parts.pop();
    const folder = this.folderAt(parts, name);
    if (last === undefined || folder.get(last) instanceof Map) throw refuse(name, "is both a directory and a file");
    folder.set(last, member);
  }
}
