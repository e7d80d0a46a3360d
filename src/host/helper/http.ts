// Downloads a URL into a file: through proxies and redirects, with time-outs and retries.
import { createHash } from "node:crypto";
import { createWriteStream } from "node:fs";
import { STATUS_CODES } from "node:http";
import { PassThrough, type Transform } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { type Dispatcher, EnvHttpProxyAgent, request } from "undici";
import type { Headers } from "../../../evaluator/fetchers/forges.ts";
import { hidePassword } from "../../../evaluator/fetchers/input.ts";
import { percentDecode } from "../../../evaluator/fetchers/url.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { readOptionalFile } from "../settings/nix-conf.ts";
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

/** A failure that may pass. */
class Transient extends FetchError {
  constructor(
    message: string,
    readonly maxAttempts = Number.POSITIVE_INFINITY,
    readonly waitMs = 0,
  ) {
    super(message);
  }
}

const MAX_REDIRECTS = 20;
const FIRST_RETRY_MS = 250;
const MAX_RETRY_AFTER_SECONDS = 5;
const UNREACHABLE = /^(ENOTFOUND|EAI_AGAIN|ECONNREFUSED|ENETUNREACH|EHOSTUNREACH|ENETDOWN|ETIMEDOUT)$/;

function makeDispatcher({ env, settings }: Work): Dispatcher {
  const proxy = (name: string): string => {
    const address = env[name] || env[name.toUpperCase()] || env.all_proxy || env.ALL_PROXY || "";
    return address === "" || address.includes("://") ? address : `http://${address}`;
  };
  // Naming any certificates replaces all of Node's, so its extra ones are named again.
  const [own, extra] = [settings.certificates, env.NODE_EXTRA_CA_CERTS].map((file) => file && readOptionalFile(file));
  const ca = own ? `${own}\n${extra ?? ""}` : undefined;
  const tls = { ca, timeout: settings.connectSeconds * 1000 };
  return new EnvHttpProxyAgent({
    httpProxy: proxy("http_proxy"),
    httpsProxy: proxy("https_proxy"),
    noProxy: env.no_proxy ?? env.NO_PROXY ?? "",
    proxyTunnel: false,
    connect: tls,
    requestTls: tls,
    proxyTls: tls,
  });
}

function loginFor(url: URL, netrc: string): Headers {
  const entries = (readOptionalFile(netrc) ?? "").split(/(?:^|\s)machine\s+/).map((entry) => entry.split(/\s+/));
  const words = entries.slice(1).find(([machine]) => machine === url.hostname) ?? [];
  const after = (keyword: string): string => (words.includes(keyword) ? words[words.indexOf(keyword) + 1] : "");
  const login = url.username
    ? percentDecode(`${url.username}:${url.password}`)
    : `${after("login")}:${after("password")}`;
  return login === ":" ? {} : { authorization: `Basic ${Buffer.from(login).toString("base64")}` };
}

function header(response: Dispatcher.ResponseData, name: string): string | undefined {
  return response.headers[name]?.toString();
}

function statusError(response: Dispatcher.ResponseData): FetchError {
  const code = response.statusCode;
  const status = `HTTP error ${code} (${STATUS_CODES[code] ?? "unknown"})`;
  const retryAfter = Number(header(response, "retry-after"));
  if (code === 429 || (code === 403 && (header(response, "x-ratelimit-remaining") === "0" || retryAfter >= 0))) {
    const reset = Number(header(response, "x-ratelimit-reset") ?? header(response, "ratelimit-reset"));
    const seconds = retryAfter >= 0 ? retryAfter : reset - Date.now() / 1000;
    const when = seconds > 0 ? `in ${Math.ceil(seconds / 60)} min` : "later";
    const message = `${status}: the server's rate limit is used up; try again ${when}, or set 'access-tokens' in nix.conf`;
    return retryAfter <= MAX_RETRY_AFTER_SECONDS
      ? new Transient(message, 3, retryAfter * 1000)
      : new FetchError(message);
  }
  if (code === 401) return new FetchError(`${status}: the access token or password is missing, wrong or expired`);
  return code === 408 || (code >= 500 && ![501, 505, 511].includes(code))
    ? new Transient(status)
    : new FetchError(status);
}

function connectionError(error: Error & { code?: string }): FetchError {
  const code = String(error.code);
  if (UNREACHABLE.test(code))
    return new Transient(`cannot connect, is the network down? (${error.message || code})`, 2);
  if (code.endsWith("_TIMEOUT")) return new Transient("timed out waiting for the server", 2);
  const isCut = /^(ECONNRESET|EPIPE|UND_ERR_(SOCKET|RES_CONTENT_LENGTH_MISMATCH))$/.test(code);
  return isCut ? new Transient(`the connection was cut (${error.message})`) : new FetchError(error.message);
}

function decoderFor(encoding: string | undefined): Transform {
  if (encoding === "br") return createBrotliDecompress();
  return /^((x-)?gzip|deflate)$/.test(encoding ?? "") ? createUnzip() : new PassThrough();
}

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);

async function save(response: Dispatcher.ResponseData, source: string, file: string, work: Work): Promise<string> {
  const total = Number(header(response, "content-length"));
  const hash = createHash("sha256");
  let received = 0;
  async function* counted(): AsyncIterable<Buffer> {
    for await (const chunk of response.body) {
      received += chunk.length;
      work.report(`downloading ${megabytes(received)}${total > 0 ? ` of ${megabytes(total)}` : ""} MB from ${source}`);
      yield chunk;
    }
  }
  async function* hashed(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      hash.update(chunk);
      yield chunk;
    }
  }
  await pipeline(counted, decoderFor(header(response, "content-encoding")), hashed, createWriteStream(file));
  return hash.digest("hex");
}

async function attempt(
  wanted: HttpRequest,
  file: string,
  work: Work,
  dispatcher: Dispatcher,
): Promise<Downloaded | undefined> {
  const first = new URL(wanted.url);
  const source = hidePassword(wanted.url);
  const timeout = work.settings.stalledSeconds * 1000;
  let immutableUrl: string | undefined;
  work.report(`downloading from ${source}`);
  for (let url = first, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    if (!/^https?:$/.test(url.protocol)) throw new FetchError(`the protocol '${url.protocol}' is not supported`);
    const headers = {
      "user-agent": "nixplore",
      ...loginFor(url, work.settings.netrc),
      ...(url.origin === first.origin ? wanted.headers : {}),
      ...(wanted.etag === undefined ? {} : { "if-none-match": wanted.etag }),
    };
    const limits = { signal: work.signal, headersTimeout: timeout, bodyTimeout: timeout };
    const response = await request(url.origin + url.pathname + url.search, { dispatcher, headers, ...limits });
    const link = header(response, "link") ?? header(response, "x-amz-meta-link") ?? "";
    immutableUrl = /<([^>]*)>;\s*rel="immutable"/.exec(link)?.[1] ?? immutableUrl;
    if (response.statusCode < 300) {
      return { sha256: await save(response, source, file, work), etag: header(response, "etag"), immutableUrl };
    }
    await response.body.dump();
    if (response.statusCode === 304 && wanted.etag !== undefined) return undefined;
    const location = header(response, "location");
    if (response.statusCode >= 400 || location === undefined) throw statusError(response);
    url = new URL(location, url);
  }
  throw new FetchError("too many redirects");
}

/** Undefined if the server says that `etag` is still current. */
export async function download(wanted: HttpRequest, file: string, work: Work): Promise<Downloaded | undefined> {
  work.requireNetwork(hidePassword(wanted.url));
  for (let attempts = 1; ; attempts++) {
    let dispatcher: Dispatcher | undefined;
    try {
      dispatcher = makeDispatcher(work);
      return await attempt(wanted, file, work, dispatcher);
    } catch (thrown) {
      work.checkpoint();
      const error = thrown instanceof FetchError ? thrown : connectionError(thrown as Error);
      if (!(error instanceof Transient) || attempts >= Math.min(error.maxAttempts, work.settings.attempts)) {
        throw new FetchError(`unable to download '${hidePassword(wanted.url)}': ${error.message}`);
      }
      work.report(`retrying ${hidePassword(wanted.url)}: ${error.message}`);
      await sleep(error.waitMs || FIRST_RETRY_MS * 2 ** (attempts - 1), undefined, { signal: work.signal });
    } finally {
      await dispatcher?.destroy();
    }
  }
}
