// Brings the file or the unpacked archive behind a URL into the cache.
import { chmodSync, copyFileSync, statSync } from "node:fs";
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

async function keepUnpacked(archive: string, url: string, work: Work): Promise<Outcome> {
  const source = hidePassword(url);
  try {
    let lastModified = 0;
    const narHash = await work.keepTree(source, true, async (tree) => {
      lastModified = await unpackArchive(archive, tree, () => work.checkpoint());
    });
    return { narHash, lastModified };
  } catch (error) {
    throw new FetchError(`cannot unpack '${source}': ${(error as Error).message}`);
  }
}

function keepFile(file: string, downloaded: Downloaded, work: Work): Outcome {
  chmodSync(file, 0o444);
  work.cache.add(fileObject(downloaded.sha256), file, statSync(file).size);
  return downloaded;
}

export function keepCopy(original: string, work: Work): Outcome {
  const file = join(work.scratch, "copy");
  copyFileSync(original, file);
  return keepFile(file, { sha256: hashFile(file) }, work);
}

export async function fetchDownload(task: DownloadTask, previous: Outcome | undefined, work: Work): Promise<Outcome> {
  const file = join(work.scratch, "download");
  const local = localFileOf(task.url);
  if (local !== undefined) return task.kind === "tarball" ? keepUnpacked(local, task.url, work) : keepCopy(local, work);
  // Starting the HTTP library costs more than most local tasks do.
  const { download } = await import("./http.ts");
  const downloaded = await download({ url: task.url, headers: task.headers, etag: previous?.etag }, file, work);
  if (downloaded === undefined) return { ...previous };
  if (task.kind === "file") return keepFile(file, downloaded, work);
  const { etag, immutableUrl } = downloaded;
  return { ...(await keepUnpacked(file, task.url, work)), etag, immutableUrl };
}
