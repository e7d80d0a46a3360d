// The entries of git's index. For nixpkgs, asking git takes far longer than reading the file, so the usual form
// of the file is read here and git is asked for the rest: compressed, split, sparse or SHA-256 ones.
import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { toBuffer } from "../../../evaluator/base/bytes.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import type { LocalRepository } from "./command.ts";
import { gitFolderOf } from "./layout.ts";

/** Where in `data` each path starts. Paths end with a NUL, and come in byte order. */
export interface IndexEntries {
  readonly data: Buffer;
  readonly files: number[];
  readonly gitlinks: number[];
  /** The files that are marked `skip-worktree`. */
  readonly skipped: number[];
}

const SUBMODULE_MODE = 0o160000;
const HEADER_SIZE = 12;
const CHECKSUM_SIZE = 20;
// biome-ignore format: the layout of an entry
const enum Entry { Mode = 24, Flags = 60, Path = 62 }
const HAS_MORE_FLAGS = 0x4000;
const SKIP_WORKTREE = 0x4000;
const PATH_LENGTH = 0xfff;

/** With `index.skipHash`, git writes zeros in the place of the checksum. */
function hasChecksum(data: Buffer, algorithm: string, size: number): boolean {
  const stated = data.subarray(-size);
  return (
    data.length >= HEADER_SIZE + size &&
    (stated.every((byte) => byte === 0) || stated.equals(hash(algorithm, data.subarray(0, -size), "buffer")))
  );
}

function readIfThere(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    // Git knows whether that means an empty index, or trouble.
    return undefined;
  }
}

export function readIndex(repository: LocalRepository): IndexEntries {
  const file = join(gitFolderOf(repository.folder) ?? repository.folder, "index");
  const data = readIfThere(file);
  const isSha1 = data !== undefined && hasChecksum(data, "sha1", CHECKSUM_SIZE);
  // Git itself would not check, and would list whatever the damage made of the names.
  if (data !== undefined && !isSha1 && !hasChecksum(data, "sha256", 32)) {
    throw new FetchError(`cannot read Git repository '${repository.folder}': its index '${file}' is damaged`);
  }
  const entries = isSha1 ? parseIndex(data) : undefined;
  return entries ?? parseListing(toBuffer(repository.ask(["ls-files", "--stage", "-t", "-z"]) ?? ""));
}

function add(entries: IndexEntries, start: number, mode: number, isSkipped: boolean): void {
  (mode === SUBMODULE_MODE ? entries.gitlinks : entries.files).push(start);
  if (isSkipped && mode !== SUBMODULE_MODE) entries.skipped.push(start);
}

function parseIndex(data: Buffer): IndexEntries | undefined {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  if (data.toString("latin1", 0, 4) !== "DIRC" || ![2, 3].includes(view.getUint32(4))) return undefined;
  const entries: IndexEntries = { data, files: [], gitlinks: [], skipped: [] };
  let at = HEADER_SIZE;
  for (let left = view.getUint32(8); left > 0; left--) {
    if (at + Entry.Path + 2 > data.length) return undefined;
    const flags = view.getUint16(at + Entry.Flags);
    const start = at + Entry.Path + (flags & HAS_MORE_FLAGS ? 2 : 0);
    const end = start + (flags & PATH_LENGTH);
    if (data[end] !== 0 || data[end - 1] === 0) return undefined;
    add(
      entries,
      start,
      view.getUint32(at + Entry.Mode),
      start > at + Entry.Path && (view.getUint16(at + Entry.Path) & SKIP_WORKTREE) !== 0,
    );
    // One to eight NULs pad an entry to a multiple of eight bytes.
    at += (end - at + 8) & ~7;
  }
  // An extension may be skipped if its name starts with a capital. The others change what the entries mean.
  while (at < data.length - CHECKSUM_SIZE && /[A-Z]/.test(String.fromCharCode(data[at]))) {
    at += 8 + view.getUint32(at + 4);
  }
  return at === data.length - CHECKSUM_SIZE ? entries : undefined;
}

function parseListing(data: Buffer): IndexEntries {
  const entries: IndexEntries = { data, files: [], gitlinks: [], skipped: [] };
  for (let line = 0; line < data.length; line = data.indexOf(0, line) + 1) {
    const mode = Number.parseInt(data.toString("latin1", line + 2, line + 8), 8);
    add(entries, data.indexOf("\t", line) + 1, mode, data.toString("latin1", line, line + 1) === "S");
  }
  return entries;
}
