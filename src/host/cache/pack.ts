/**
 * A pack is one file of many blobs, each found by a 16-byte key. It is written whole, renamed into place and never
 * changed, so readers need no lock. In 32-bit words: the count; an entry for each blob, sorted by key; the blobs.
 * An entry has a checksum of its key and its blob, so any damage reads as a miss.
 */
import { closeSync, fstatSync, openSync, readSync, renameSync, rmSync, writevSync } from "node:fs";
import { crc32 } from "node:zlib";

// biome-ignore format: the layout of an entry
const enum Entry { Key, Offset = 4, Length, Checksum, Size }

export const KEY_WORDS: number = Entry.Offset;

export interface Blob {
  readonly key: Int32Array;
  readonly words: Int32Array;
}

const checksum = ({ key, words }: Blob): number => crc32(words, crc32(key)) | 0;

export class Pack {
  private readonly descriptor: number;
  private readonly size: number;
  private readonly entries: Int32Array;

  /** Throws if the file cannot be opened. The open file stays readable if another process removes it. */
  constructor(path: string) {
    this.descriptor = openSync(path, "r");
    this.size = Math.floor(fstatSync(this.descriptor).size / 4);
    this.entries = this.read(1, (this.read(0, 1)?.[0] ?? 0) * Entry.Size) ?? new Int32Array(0);
  }

  find(key: Int32Array): Int32Array | undefined {
    const { entries } = this;
    let low = 0;
    for (let high = entries.length / Entry.Size; low < high; ) {
      const middle = (low + high) >> 1;
      if (entries[middle * Entry.Size] < key[0]) low = middle + 1;
      else high = middle;
    }
    for (let entry = low * Entry.Size; entry < entries.length && entries[entry] === key[0]; entry += Entry.Size) {
      if (key.every((word, i) => entries[entry + i] === word)) return this.blobAt(entry)?.words;
    }
    return undefined;
  }

  /** Those that are whole. */
  blobs(): Blob[] {
    return Array.from({ length: this.entries.length / Entry.Size }, (_, i) => this.blobAt(i * Entry.Size) ?? []).flat();
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private blobAt(entry: number): Blob | undefined {
    const { entries } = this;
    const words = this.read(entries[entry + Entry.Offset], entries[entry + Entry.Length]);
    const blob = words && { key: entries.subarray(entry, entry + KEY_WORDS), words };
    return blob && checksum(blob) === entries[entry + Entry.Checksum] ? blob : undefined;
  }

  private read(offset: number, length: number): Int32Array | undefined {
    if (offset < 0 || length < 0 || offset + length > this.size) return undefined;
    // A pooled buffer starts at a multiple of eight.
    const { buffer, byteOffset } = Buffer.allocUnsafe(length * 4);
    const words = new Int32Array(buffer, byteOffset, length);
    return readSync(this.descriptor, words, 0, length * 4, offset * 4) === length * 4 ? words : undefined;
  }
}

/** Throws if it cannot, and leaves nothing behind. */
export function writePack(path: string, blobs: readonly Blob[]): void {
  const sorted = blobs.toSorted((a, b) => a.key[0] - b.key[0]);
  const head = new Int32Array(1 + sorted.length * Entry.Size);
  head[0] = sorted.length;
  let offset = head.length;
  sorted.forEach((blob, i) => {
    head.set([...blob.key, offset, blob.words.length, checksum(blob)], 1 + i * Entry.Size);
    offset += blob.words.length;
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
