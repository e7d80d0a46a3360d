// Why a download failed, whether Nix would try again, and after how long.
import { STATUS_CODES } from "node:http";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import type { NetworkSettings } from "../settings/nix-settings.ts";

/** A failure that may pass. */
export class Transient extends FetchError {
  constructor(
    message: string,
    /** For a server that is busy: the wait that it asks for, or 0. */
    readonly busyMs?: number,
  ) {
    super(message);
  }
}

/** Beyond this, the user hears when to come back. */
const MAX_RETRY_AFTER_SECONDS = 60;
const UNREACHABLE = /^(ENOTFOUND|EAI_AGAIN|ECONNREFUSED|ENETUNREACH|EHOSTUNREACH|ENETDOWN|ETIMEDOUT)$/;
const CUT = /^(ECONNRESET|ECONNABORTED|EPIPE|UND_ERR_(SOCKET|RES_CONTENT_LENGTH_MISMATCH)|HPE_\w+)$/;
/** S3 reports these passing faults with the status 400 or 403. */
const PASSING_IN_S3 =
  /<Code>(IncompleteBody|Request(Expired|Timeout|TimeTooSkewed|Throttled)|Throttl(ing|edException)|SlowDown)<\/Code>/;

/** `Retry-After` is a number of seconds or a date. NaN if it is neither. */
const secondsIn = (text = ""): number =>
  /^\d+$/.test(text) ? Number(text) : Math.max(0, (Date.parse(text) - Date.now()) / 1000);

export function statusError(code: number, header: (name: string) => string | undefined, body: string): FetchError {
  const status = `HTTP error ${code} (${STATUS_CODES[code] ?? "unknown"})`;
  const retryAfter = secondsIn(header("retry-after"));
  const reset = Number(header("x-ratelimit-reset") ?? header("ratelimit-reset"));
  const isUsedUp = header("x-ratelimit-remaining") === "0";
  const isLimited = code === 429 || (code === 403 && (isUsedUp || retryAfter >= 0));
  if (isLimited || code === 503) {
    const seconds = retryAfter >= 0 ? retryAfter : isLimited ? reset - Date.now() / 1000 : 0;
    const when = `try again ${seconds > 0 ? `in ${Math.ceil(seconds / 60)} min` : "later"}`;
    const advice = `the server's rate limit is used up; ${when}, or set 'access-tokens' in nix.conf`;
    const message = `${status}: ${isLimited ? advice : when}`;
    const isHopeless = seconds > MAX_RETRY_AFTER_SECONDS || (code === 403 && !(retryAfter >= 0));
    return isHopeless ? new FetchError(message) : new Transient(message, retryAfter * 1000 || 0);
  }
  if (code === 401) return new FetchError(`${status}: the access token or password is missing, wrong or expired`);
  const mayPass = code === 408 || (code >= 500 && ![501, 505, 511].includes(code));
  return mayPass || ([400, 403].includes(code) && PASSING_IN_S3.test(body))
    ? new Transient(status)
    : new FetchError(status);
}

export function connectionError(error: Error & { code?: string }): FetchError {
  const code = String(error.code);
  if (UNREACHABLE.test(code)) return new Transient(`cannot connect, is the network down? (${error.message || code})`);
  if (code.endsWith("_TIMEOUT")) return new Transient("timed out waiting for the server");
  if (CUT.test(code)) return new Transient(`the connection was cut (${error.message})`);
  if (/^Proxy response \(5\d\d\)/.test(error.message)) return new Transient(error.message);
  const isUntrusted = /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/.test(code);
  return new FetchError(isUntrusted ? `${error.message}; 'ssl-cert-file' names the trusted ones` : error.message);
}

/** The wait after that many attempts have failed. */
export function retryDelayMs(
  { busyMs }: Pick<Transient, "busyMs">,
  attempts: number,
  { retry }: NetworkSettings,
): number {
  const delay = Math.min(
    retry.longestMs,
    (busyMs === undefined ? retry.firstMs : retry.whenBusyMs) * 2 ** (attempts - 1),
  );
  // Half of it at least, so that the attempts span a short outage.
  return Math.max(busyMs ?? 0, retry.hasJitter ? (delay * (1 + Math.random())) / 2 : delay);
}
