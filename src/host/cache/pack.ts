/**
 * A pack is one file of many trees, each found by a 16-byte key. It is written whole, renamed into place and never
 * changed, so readers need no lock. In 32-bit words it has the count, and an entry for each tree, sorted by key; then
 * come the trees. An entry has a checksum of its key and its tree, so any damage reads as a miss.
 */
import { closeSync, fstatSync, openSync, readSync, renameSync, rmSync, writevSync } from "node:fs";
import { crc32 } from "node:zlib";
import type { Tree } from "../../../evaluator/syntax/tree.ts";

// biome-ignore format: the layout of an entry
const enum Entry { Key, Offset = 4, Length, WordBytes, Checksum, Size }

export const KEY_WORDS: number = Entry.Offset;

export interface Blob {
  readonly key: Int32Array;
  readonly words: Tree;
}

const checksum = ({ key, words }: Blob): number =>
  crc32(words, (key[0] ^ key[1] ^ key[2] ^ key[3] ^ words.BYTES_PER_ELEMENT) >>> 0) | 0;

export class Pack {
  private readonly descriptor: number;
  private readonly size: number;
  private readonly entries: Int32Array;

  /** Throws if the file cannot be opened. The open file stays readable if another process removes it. */
  constructor(path: string) {
    this.descriptor = openSync(path, "r");
    this.size = fstatSync(this.descriptor).size;
    const count = this.read(0, 1, 4)?.[0] ?? 0;
    this.entries = (this.read(4, count * Entry.Size, 4) as Int32Array | undefined) ?? new Int32Array(0);
  }

  find(key: Int32Array): Tree | undefined {
    const { entries } = this;
    let low = 0;
    for (let high = entries.length / Entry.Size; low < high; ) {
      const middle = (low + high) >> 1;
      if (entries[middle * Entry.Size] < key[0]) low = middle + 1;
      else high = middle;
    }
    for (let entry = low * Entry.Size; entry < entries.length && entries[entry] === key[0]; entry += Entry.Size) {
      const isSame = entries[entry + 1] === key[1] && entries[entry + 2] === key[2] && entries[entry + 3] === key[3];
      if (isSame) return this.treeAt(entry, key);
    }
    return undefined;
  }

  /** Those that are whole. */
  blobs(): Blob[] {
    const blobs: Blob[] = [];
    for (let entry = 0; entry < this.entries.length; entry += Entry.Size) {
      const key = this.entries.subarray(entry, entry + KEY_WORDS);
      const words = this.treeAt(entry, key);
      if (words !== undefined) blobs.push({ key, words });
    }
    return blobs;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private treeAt(entry: number, key: Int32Array): Tree | undefined {
    const { entries } = this;
    const words = this.read(
      entries[entry + Entry.Offset],
      entries[entry + Entry.Length],
      entries[entry + Entry.WordBytes],
    );
    return words && checksum({ key, words }) === entries[entry + Entry.Checksum] ? words : undefined;
  }

  private read(offset: number, length: number, wordBytes: number): Tree | undefined {
    const size = length * wordBytes;
    if ((wordBytes !== 2 && wordBytes !== 4) || offset < 0 || size < 0 || offset + size > this.size) return undefined;
    // A pooled buffer starts at a multiple of eight.
    const bytes = Buffer.allocUnsafe(size);
    if (readSync(this.descriptor, bytes, 0, size, offset) !== size) return undefined;
    const { buffer, byteOffset } = bytes;
    return wordBytes === 2 ? new Int16Array(buffer, byteOffset, length) : new Int32Array(buffer, byteOffset, length);
  }
}

/** Throws if it cannot, and leaves nothing behind. */
export function writePack(path: string, blobs: readonly Blob[]): void {
  const sorted = blobs.toSorted((a, b) => a.key[0] - b.key[0]);
  const head = new Int32Array(1 + sorted.length * Entry.Size);
  head[0] = sorted.length;
  let offset = head.byteLength;
  sorted.forEach((blob, i) => {
    const { key, words } = blob;
    const entry = 1 + i * Entry.Size;
    head.set(key, entry);
    head.set([offset, words.length, words.BYTES_PER_ELEMENT, checksum(blob)], entry + Entry.Offset);
    offset += words.byteLength;
  });
  const temporary = `${path}.tmp`;
  const descriptor = openSync(temporary, "wx");
  try {
    writevSync(descriptor, [head, ...sorted.map(({ words }) => words)]);
    renameSync(temporary, path);
  } finally {
    closeSync(descriptor);
    rmSync(temporary, { force: true });
  }
}
