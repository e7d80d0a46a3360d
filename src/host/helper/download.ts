// Brings the file or the unpacked archive behind a URL into the cache.
import { chmodSync, copyFileSync, readdirSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { hidePassword } from "../../../evaluator/fetchers/input.ts";
import { localFileOf } from "../../../evaluator/fetchers/url.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { hashFile } from "../sources/hash-tree.ts";
import { fileObject } from "../sources/source-cache.ts";
import type { DownloadTask, Outcome } from "../sources/task.ts";
import { unpackArchive } from "../unpack/archive.ts";
import type { Downloaded } from "./http.ts";
import type { Work } from "./work.ts";

/** An archive that holds one folder and nothing else stands for that folder. */
function withoutWrapper(root: string): string {
  const entries = readdirSync(root, { withFileTypes: true, encoding: "buffer" });
  if (entries.length !== 1 || !entries[0].isDirectory()) return root;
  renameSync(Buffer.concat([Buffer.from(`${root}/`), entries[0].name]), `${root}-inner`);
  return `${root}-inner`;
}

async function keepUnpacked(archive: string, url: string, work: Work): Promise<Outcome> {
  const root = join(work.scratch, "tree");
  const source = hidePassword(url);
  try {
    const lastModified = await unpackArchive(archive, work.treeWriter(root, source), () => work.checkpoint());
    return { narHash: work.keepTree(withoutWrapper(root), source), lastModified };
  } catch (error) {
    throw new FetchError(`cannot unpack '${source}': ${(error as Error).message}`);
  }
}

function keepFile(file: string, downloaded: Downloaded, work: Work): Outcome {
  chmodSync(file, 0o444);
  work.cache.add(fileObject(downloaded.sha256), file, statSync(file).size);
  return downloaded;
}

export async function fetchDownload(task: DownloadTask, previous: Outcome | undefined, work: Work): Promise<Outcome> {
  const file = join(work.scratch, "download");
  const local = localFileOf(task.url);
  if (local !== undefined) {
    if (task.kind === "tarball") return keepUnpacked(local, task.url, work);
    copyFileSync(local, file);
    return keepFile(file, { sha256: hashFile(file) }, work);
  }
  // Starting the HTTP library costs more than most local tasks do.
  const { download } = await import("./http.ts");
  const downloaded = await download({ url: task.url, headers: task.headers, etag: previous?.etag }, file, work);
  if (downloaded === undefined) return { ...previous };
  if (task.kind === "file") return keepFile(file, downloaded, work);
  const { etag, immutableUrl } = downloaded;
  return { ...(await keepUnpacked(file, task.url, work)), etag, immutableUrl };
}
