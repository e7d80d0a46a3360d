// Writes the members of an archive or a commit below one folder, and nowhere else.
// Invariant: every parent of a path that we write is a directory that this writer made, so no write follows a symlink.
// Names are bytes (one-byte strings), since a name need not be UTF-8.
import { closeSync, linkSync, mkdirSync, openSync, symlinkSync, unlinkSync, writeFileSync } from "node:fs";
import { FetchError } from "../../../evaluator/host/fetcher.ts";

type Kind = "directory" | "file" | { readonly target: Buffer };

function refuse(name: string, fault: string): FetchError {
  return new FetchError(`archive member '${Buffer.from(name, "latin1")}' ${fault}`);
}

function normalise(name: string): string {
  const parts = name.split("/").filter((part) => part !== "" && part !== ".");
  if (parts.includes("..") || name.includes("\0")) throw refuse(name, "points outside the archive");
  return parts.join("/");
}

export class TreeWriter {
  private readonly kinds = new Map<string, Kind>([["", "directory"]]);
  private readonly prefix: Buffer;
  private open: number | undefined;

  /** Makes `root`, which must not exist. `onMember` may throw to stop the work. */
  constructor(
    root: string,
    private readonly onMember: (count: number) => void,
  ) {
    mkdirSync(root);
    this.prefix = Buffer.from(`${root}/`);
  }

  directory(name: string): void {
    const path = normalise(name);
    if (this.kinds.get(path) !== "directory") mkdirSync(this.claim(path, "directory"));
  }

  /** Starts a file, which `write` fills. Files are read-only, as in a store, so that an editor warns. */
  file(name: string, executable: boolean): void {
    this.open = openSync(this.claim(normalise(name), "file"), "wx", executable ? 0o555 : 0o444);
  }

  write(chunk: Uint8Array): void {
    if (this.open !== undefined) writeFileSync(this.open, chunk);
  }

  symlink(name: string, target: Buffer): void {
    symlinkSync(target, this.claim(normalise(name), { target }));
  }

  hardLink(name: string, targetName: string): void {
    const [path, target] = [normalise(name), normalise(targetName)];
    const kind = this.kinds.get(target);
    if (kind === undefined || kind === "directory") throw refuse(name, "is a hard link to no file in the archive");
    if (kind !== "file") this.symlink(name, kind.target);
    else if (path !== target) linkSync(this.locate(target), this.claim(path, "file"));
  }

  /** Ends the current file. */
  close(): void {
    if (this.open !== undefined) closeSync(this.open);
    this.open = undefined;
  }

  private locate(path: string): Buffer {
    return Buffer.concat([this.prefix, Buffer.from(path, "latin1")]);
  }

  /** Clears the way for a new member. A later member replaces an earlier one of the same name, as with tar. */
  private claim(path: string, kind: Kind): Buffer {
    this.close();
    this.onMember(this.kinds.size);
    const parent = path.slice(0, Math.max(0, path.lastIndexOf("/")));
    if (!this.kinds.has(parent)) this.directory(parent);
    if (this.kinds.get(parent) !== "directory") throw refuse(path, "lies below a symlink or a file");
    const before = this.kinds.get(path);
    if (before === "directory") throw refuse(path, "is both a directory and a file");
    const location = this.locate(path);
    if (before !== undefined) unlinkSync(location);
    this.kinds.set(path, kind);
    return location;
  }
}
