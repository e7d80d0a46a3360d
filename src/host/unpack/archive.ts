// Unpacks an archive, which is known by its first bytes and not by its name. Memory does not grow with its size.
import { closeSync, createReadStream, openSync, readSync } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { Decompress as ZstdDecompress } from "fzstd";
import bzip from "seek-bzip";
import { XzReadableStream } from "xz-decompress";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { checkBytes } from "./limits.ts";
import { TarReader } from "./tar.ts";
import type { TreeWriter } from "./tree-writer.ts";
import { unpackZip } from "./zip.ts";

type Sink = (chunk: Uint8Array) => void;
type Decompressor = (file: string, sink: Sink) => Promise<void>;

const CHUNK_BYTES = 1 << 18;
/** What follows the end mark is read only for the checksum after it. */
const MAX_TRAILING_BYTES = 1 << 26;

const chunksOf = (file: string): Readable => createReadStream(file, { highWaterMark: CHUNK_BYTES });

async function drain(chunks: AsyncIterable<Uint8Array>, sink: Sink): Promise<void> {
  for await (const chunk of chunks) sink(chunk);
}

const plain: Decompressor = (file, sink) => drain(chunksOf(file), sink);

async function gzip(file: string, sink: Sink): Promise<void> {
  const inflated = createGunzip({ chunkSize: CHUNK_BYTES });
  await Promise.all([drain(inflated, sink), pipeline(chunksOf(file), inflated)]);
}

async function xz(file: string, sink: Sink): Promise<void> {
  try {
    await drain(new XzReadableStream(Readable.toWeb(chunksOf(file))), sink);
  } catch (error) {
    // The library reports only the numbers of xz-embedded, in which 6 stands for an option that it lacks.
    const code = /error code (\d+)/.exec((error as Error).message)?.[1];
    if (code === undefined) throw error;
    throw new FetchError(
      code === "6"
        ? "xz with a SHA-256 check or an extra filter is not supported"
        : "the xz data is damaged or cut short",
    );
  }
}

async function zstd(file: string, sink: Sink): Promise<void> {
  const decompressor = new ZstdDecompress(sink);
  await plain(file, (chunk) => decompressor.push(chunk));
  decompressor.push(new Uint8Array(), true);
}

/** The library reads and writes a byte at a time, so both sides get a buffer. */
async function bzip2(file: string, sink: Sink): Promise<void> {
  const descriptor = openSync(file, "r");
  const [input, output] = [Buffer.alloc(CHUNK_BYTES), Buffer.alloc(CHUNK_BYTES)];
  let [read, available, written] = [0, 0, 0];
  function eof(): boolean {
    if (read === available) [read, available] = [0, readSync(descriptor, input)];
    return available === 0;
  }
  function readByte(): number {
    if (eof()) throw new FetchError("the archive is cut short");
    return input[read++];
  }
  function readMany(target: Uint8Array, offset: number, length: number): number {
    for (let index = 0; index < length; index++) target[offset + index] = readByte();
    return length;
  }
  function writeByte(byte: number): void {
    output[written++] = byte;
    if (written < output.length) return;
    written = 0;
    sink(output);
  }
  try {
    bzip.decode({ readByte, read: readMany, eof }, { writeByte }, true);
    sink(output.subarray(0, written));
  } finally {
    closeSync(descriptor);
  }
}

const MAGIC: [RegExp, Decompressor][] = [
  [/^1f8b/, gzip],
  [/^fd377a585a00/, xz],
  [/^425a683.(314159265359|177245385090)/, bzip2],
  [/^(28b52ffd|5.2a4d18)/, zstd],
];

function firstBytes(file: string): string {
  const bytes = Buffer.alloc(10);
  const descriptor = openSync(file, "r");
  try {
    return bytes.toString("hex", 0, readSync(descriptor, bytes));
  } finally {
    closeSync(descriptor);
  }
}

/** Gives the newest member's time, in seconds. `checkpoint` may throw to stop the work. */
export async function unpackArchive(file: string, tree: TreeWriter, checkpoint: () => void): Promise<number> {
  const start = firstBytes(file);
  if (/^504b0(304|506)/.test(start)) return unpackZip(file, tree);
  const tar = new TarReader(tree);
  const decompress = MAGIC.find(([magic]) => magic.test(start))?.[1] ?? plain;
  let [bytes, trailing] = [0, 0];
  await decompress(file, (chunk) => {
    checkpoint();
    bytes += chunk.length;
    checkBytes(bytes, tree.limits);
    if (tar.isDone) trailing += chunk.length;
    if (trailing > MAX_TRAILING_BYTES) throw new FetchError("it is too large: it goes on and on after its last member");
    tar.push(chunk);
  });
  tar.end();
  return tar.lastModified;
}
