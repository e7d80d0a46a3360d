// Downloads a URL into a file: through proxies and redirects, with time-outs and retries.
import { createHash } from "node:crypto";
import { createWriteStream } from "node:fs";
import { PassThrough, type Transform } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { type Dispatcher, request } from "undici";
import type { Headers } from "../../../evaluator/fetchers/forges.ts";
import { hidePassword } from "../../../evaluator/fetchers/input.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { checkBytes } from "../unpack/limits.ts";
import { dispatcherFor, loginFor } from "./connection.ts";
import { connectionError, retryDelayMs, statusError, Transient } from "./failures.ts";
import type { Work } from "./work.ts";

interface HttpRequest {
  readonly url: string;
  /** Sent to the URL's own origin only, never to one that it redirects to. */
  readonly headers: Headers;
  readonly etag?: string;
}

export interface Downloaded {
  readonly sha256: string;
  readonly etag?: string;
  /** From `Link: <…>; rel="immutable"`, by which a server pins a tarball whose URL moves on. */
  readonly immutableUrl?: string;
}

const MAX_REDIRECTS = 20;
const MAX_ERROR_BYTES = 4096;

function header(response: Dispatcher.ResponseData, name: string): string | undefined {
  return response.headers[name]?.toString();
}

async function startOfBody({ body }: Dispatcher.ResponseData): Promise<string> {
  let text = "";
  for await (const chunk of body) {
    text += chunk;
    if (text.length > MAX_ERROR_BYTES) break;
  }
  return text;
}

function decoderFor(encoding: string | undefined): Transform {
  if (encoding === "br") return createBrotliDecompress();
  return /^((x-)?gzip|deflate)$/.test(encoding ?? "") ? createUnzip() : new PassThrough();
}

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);

async function save(response: Dispatcher.ResponseData, source: string, file: string, work: Work): Promise<string> {
  const total = Number(header(response, "content-length"));
  const hash = createHash("sha256");
  const [start, { bytesPerSecond }] = [performance.now(), work.settings];
  let [received, written] = [0, 0];
  async function* counted(): AsyncIterable<Buffer> {
    // A body that is refused unread ends in an error of its own.
    response.body.on("error", () => {});
    checkBytes(total || 0, work.limits);
    for await (const chunk of response.body) {
      received += chunk.length;
      checkBytes(received, work.limits);
      work.report(`downloading ${megabytes(received)}${total > 0 ? ` of ${megabytes(total)}` : ""} MB from ${source}`);
      yield chunk;
      const aheadMs = bytesPerSecond && (received / bytesPerSecond) * 1000 - (performance.now() - start);
      if (aheadMs > 0) await sleep(aheadMs, undefined, { signal: work.signal });
    }
  }
  async function* hashed(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      written += chunk.length;
      checkBytes(written, work.limits);
      hash.update(chunk);
      yield chunk;
    }
  }
  await pipeline(counted, decoderFor(header(response, "content-encoding")), hashed, createWriteStream(file));
  return hash.digest("hex");
}

async function attempt(wanted: HttpRequest, file: string, work: Work): Promise<Downloaded | undefined> {
  const first = new URL(wanted.url);
  const source = hidePassword(wanted.url);
  const timeout = work.settings.stalledSeconds * 1000;
  let immutableUrl: string | undefined;
  work.report(`downloading from ${source}`);
  for (let url = first, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    if (!/^https?:$/.test(url.protocol)) throw new FetchError(`the protocol '${url.protocol}' is not supported`);
    const isFirst = url.origin === first.origin;
    const headers = {
      "user-agent": work.settings.userAgent,
      ...loginFor(isFirst && first.username ? first : url, work.settings.netrc),
      ...(isFirst ? wanted.headers : {}),
      ...(wanted.etag === undefined ? {} : { "if-none-match": wanted.etag }),
    };
    const dispatcher = dispatcherFor(url, work);
    try {
      const limits = { signal: work.signal, headersTimeout: timeout, bodyTimeout: timeout };
      const response = await request(url.origin + url.pathname + url.search, { dispatcher, headers, ...limits });
      const link = header(response, "link") ?? header(response, "x-amz-meta-link") ?? "";
      immutableUrl = /<([^>]*)>;\s*rel="immutable"/.exec(link)?.[1] ?? immutableUrl;
      const { statusCode } = response;
      if (statusCode < 300) {
        return { sha256: await save(response, source, file, work), etag: header(response, "etag"), immutableUrl };
      }
      const [body, location] = [await startOfBody(response), header(response, "location")];
      if (statusCode === 304 && wanted.etag !== undefined) return undefined;
      if (statusCode >= 400 || !location) throw statusError(statusCode, (name) => header(response, name), body);
      url = new URL(location, url);
    } finally {
      await dispatcher.destroy();
    }
  }
  throw new FetchError("too many redirects");
}

/** Undefined if the server says that `etag` is still current. */
export async function download(wanted: HttpRequest, file: string, work: Work): Promise<Downloaded | undefined> {
  work.requireNetwork(hidePassword(wanted.url));
  for (let attempts = 1; ; attempts++) {
    try {
      return await attempt(wanted, file, work);
    } catch (thrown) {
      work.checkpoint();
      const error = thrown instanceof FetchError ? thrown : connectionError(thrown as Error);
      if (!(error instanceof Transient) || attempts >= work.settings.attempts) {
        throw new FetchError(`unable to download '${hidePassword(wanted.url)}': ${error.message}`);
      }
      work.report(`retrying ${hidePassword(wanted.url)}: ${error.message}`);
      await sleep(retryDelayMs(error, attempts, work.settings), undefined, { signal: work.signal });
    }
  }
}
