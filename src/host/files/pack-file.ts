// A whole tree in one file: the contents of its files and links, then a record for each folder, then where the root's
// record is. Making the 90,000 files and folders of nixpkgs takes longer than evaluating it, and this takes no time.
// Paths are relative, and bytes.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { FileInfo, FileKind } from "../../../evaluator/host/host.ts";

export type Member = readonly [kind: Exclude<FileKind, "unknown"> | "executable", offset: number, size: number];

/** A folder's record is the JSON of this. */
export type Listing = [name: Bytes, member: Member][];

/** The JSON of the root's `Member`, padded to this length. */
export const TRAILER_BYTES = 64;

const MAX_READ_BYTES = 1 << 30;

export const infoOfMember = ([kind]: Member): FileInfo => ({
  kind: kind === "executable" ? "regular" : kind,
  isExecutable: kind !== "regular",
});

export const entriesOf = (members: ReadonlyMap<Bytes, Member>): [Bytes, FileKind][] =>
  Array.from(members, ([name, member]) => [name, infoOfMember(member).kind]);

/** Read-only, as in a store, so that an editor warns. */
export const modeOf = ([kind]: Member): number => (kind === "executable" ? 0o555 : 0o444);

export class PackDamaged extends Error {}

export class PackFile {
  private readonly descriptor: number;
  private readonly root: Member;
  private readonly folders = new Map<Bytes, Map<Bytes, Member>>();

  constructor(private readonly file: string | Buffer) {
    this.descriptor = openSync(file, "r");
    try {
      const offset = Math.max(0, fstatSync(this.descriptor).size - TRAILER_BYTES);
      this.root = this.json(["regular", offset, TRAILER_BYTES]);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Follows no symlink. */
  find(path: Bytes): Member | undefined {
    if (path === "") return this.root;
    const slash = path.lastIndexOf("/");
    return this.list(path.slice(0, Math.max(0, slash)))?.get(path.slice(slash + 1));
  }

  /** Undefined for what is no folder. */
  list(path: Bytes): ReadonlyMap<Bytes, Member> | undefined {
    let members = this.folders.get(path);
    if (members === undefined) {
      const folder = this.find(path);
      if (folder?.[0] !== "directory") return undefined;
      members = new Map(this.json<Listing>(folder));
      this.folders.set(path, members);
    }
    return members;
  }

  read([, offset, size]: Member): Buffer {
    const bytes = Buffer.allocUnsafe(size);
    for (let done = 0; done < size; ) {
      const got = readSync(this.descriptor, bytes, done, Math.min(size - done, MAX_READ_BYTES), offset + done);
      if (got === 0) throw this.damaged();
      done += got;
    }
    return bytes;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private json<T>(member: Member): T {
    try {
      const json = JSON.parse(this.read(member).toString("latin1"));
      if (Array.isArray(json)) return json as T;
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
    throw this.damaged();
  }

  private damaged(): PackDamaged {
    return new PackDamaged(`the cache file '${this.file}' is damaged; remove its folder`);
  }
}
