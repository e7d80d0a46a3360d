// The entries of git's index. For nixpkgs, asking git takes far longer than reading the file, so the usual form
// of the file is read here and git is asked for the rest: compressed, split, sparse, SHA-256 or damaged ones.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { toBuffer } from "../../../evaluator/base/bytes.ts";
import type { LocalRepository } from "./command.ts";

/** Where in `data` each path starts. Paths end with a NUL, and come in byte order. */
export interface IndexEntries {
  readonly data: Buffer;
  readonly files: number[];
  readonly gitlinks: number[];
}

const SUBMODULE_MODE = 0o160000;
const HEADER_SIZE = 12;
const CHECKSUM_SIZE = 20;
// biome-ignore format: the layout of an entry
const enum Entry { Mode = 24, Flags = 60, Path = 62 }
const HAS_MORE_FLAGS = 0x4000;
const PATH_LENGTH = 0xfff;

export function readIndex(repository: LocalRepository): IndexEntries {
  try {
    const entries = parseIndex(readFileSync(join(repository.folder, ".git/index")));
    if (entries !== undefined) return entries;
  } catch {
    // It is missing, elsewhere or cut short.
  }
  return parseListing(toBuffer(repository.ask(["ls-files", "--stage", "-z"]) ?? ""));
}

function parseIndex(data: Buffer): IndexEntries | undefined {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  if (data.toString("latin1", 0, 4) !== "DIRC" || ![2, 3].includes(view.getUint32(4))) return undefined;
  const entries: IndexEntries = { data, files: [], gitlinks: [] };
  let at = HEADER_SIZE;
  for (let left = view.getUint32(8); left > 0; left--) {
    const flags = view.getUint16(at + Entry.Flags);
    const start = at + Entry.Path + (flags & HAS_MORE_FLAGS ? 2 : 0);
    const end = start + (flags & PATH_LENGTH);
    if (data[end] !== 0 || data[end - 1] === 0) return undefined;
    (view.getUint32(at + Entry.Mode) === SUBMODULE_MODE ? entries.gitlinks : entries.files).push(start);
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
  const entries: IndexEntries = { data, files: [], gitlinks: [] };
  for (let line = 0; line < data.length; line = data.indexOf(0, line) + 1) {
    const mode = Number.parseInt(data.toString("latin1", line, line + 6), 8);
    (mode === SUBMODULE_MODE ? entries.gitlinks : entries.files).push(data.indexOf("\t", line) + 1);
  }
  return entries;
}
