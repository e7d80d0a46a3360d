import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import { crc32 } from "node:zlib";
import yauzl, { type Entry, type Options, type ZipFile } from "yauzl";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { checkBytes, checkMembers } from "./limits.ts";
import type { TreeWriter } from "./tree-writer.ts";

const MADE_ON_UNIX = 3;
const FILE_TYPE = 0o170000;
const SYMLINK = 0o120000;
const DIRECTORY = 0o040000;
const OWNER_MAY_EXECUTE = 0o100;
const MAX_SYMLINK_BYTES = 4096;

function nextEntry(zip: ZipFile): Promise<Entry | undefined> {
  return new Promise((resolve, reject) => {
    for (const event of ["entry", "end", "error"]) zip.removeAllListeners(event);
    zip.once("entry", resolve).once("end", resolve).once("error", reject).readEntry();
  });
}

async function writeEntry(zip: ZipFile, entry: Entry, tree: TreeWriter): Promise<void> {
  const isUnix = entry.versionMadeBy >> 8 === MADE_ON_UNIX;
  const mode = isUnix ? entry.externalFileAttributes >>> 16 : 0;
  const stored = entry.fileNameRaw.toString("latin1");
  const name = isUnix ? stored : stored.replaceAll("\\", "/");
  if (name.endsWith("/") || (mode & FILE_TYPE) === DIRECTORY) return tree.directory(name);

  const content = await promisify<Entry, Readable>(zip.openReadStream).call(zip, entry);
  if ((mode & FILE_TYPE) === SYMLINK && entry.uncompressedSize <= MAX_SYMLINK_BYTES) {
    return tree.symlink(name, await buffer(content));
  }
  const write = tree.regular(name, (mode & OWNER_MAY_EXECUTE) !== 0, entry.uncompressedSize);
  let checksum = 0;
  for await (const chunk of content) {
    checksum = crc32(chunk, checksum);
    write(chunk);
  }
  if (checksum !== entry.crc32) throw new FetchError(`archive member '${entry.fileNameRaw}' is damaged`);
}

/** Gives the newest member's time, in seconds. */
export async function unpackZip(file: string, tree: TreeWriter): Promise<number> {
  const options = { lazyEntries: true, decodeStrings: false, autoClose: false };
  const zip = await promisify<string, Options, ZipFile>(yauzl.open)(file, options);
  let lastModified = 0;
  try {
    // The directory states every size, so an archive that is too large is refused before any of it is inflated.
    checkMembers(zip.entryCount, tree.limits);
    const entries: Entry[] = [];
    for (let bytes = 0, entry = await nextEntry(zip); entry !== undefined; entry = await nextEntry(zip)) {
      bytes += entry.uncompressedSize;
      checkBytes(bytes, tree.limits);
      entries.push(entry);
    }
    for (const entry of entries) {
      lastModified = Math.max(lastModified, Math.floor(entry.getLastModDate().getTime() / 1000));
      await writeEntry(zip, entry, tree);
    }
  } finally {
    zip.close();
  }
  return lastModified;
}
