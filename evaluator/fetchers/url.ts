// URLs as Nix reads and writes them. The WHATWG parser would not do: it rewrites paths, and keeps the order of a query,
// while lock files and `flakeRefToString` depend on Nix's one spelling of each URL.
import { FetchError } from "../host/fetcher.ts";

export interface Url {
  readonly scheme: string;
  /** What follows `//`; undefined without the slashes. */
  readonly authority?: string;
  /** Decoded segments. An absolute path starts with an empty one. */
  readonly path: readonly string[];
  readonly query: Readonly<Record<string, string>>;
  readonly fragment?: string;
}

/** Text that is no URL of the kind asked for, and so may still be a path. */
export class BadUrl extends FetchError {}

const URL_PARTS = /^([a-zA-Z][a-zA-Z0-9+.-]*):(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s;
const PATH_TEXT = /^[\w.~!$&'()*+,;=:@/%-]*$/;

export function percentDecode(text: string): string {
  if (/%(?![0-9a-fA-F]{2})/.test(text)) throw new BadUrl(`invalid URI parameter '${text}': bad percent-escape`);
  return text.replace(/(?:%[0-9a-fA-F]{2})+/g, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

export function percentEncode(text: string, keep = ""): string {
  return text.replace(/[^\w.~-]/gu, (character) =>
    keep.includes(character) ? character : Buffer.from(character).toString("hex").toUpperCase().replace(/../g, "%$&"),
  );
}

/** The first of two equal names wins, and a name without `=` is ignored. */
export function parseQuery(text: string): Record<string, string> {
  const pairs = text.split("&").flatMap((pair) => {
    const equals = pair.indexOf("=");
    return equals < 0 ? [] : [[percentDecode(pair.slice(0, equals)), percentDecode(pair.slice(equals + 1))]];
  });
  return Object.fromEntries(pairs.reverse());
}

/** Splits `git+https` into the fetcher and the protocol it speaks. */
export function splitScheme(scheme: string): { application?: string; transport: string } {
  const plus = scheme.indexOf("+");
  return plus < 0 ? { transport: scheme } : { application: scheme.slice(0, plus), transport: scheme.slice(plus + 1) };
}

export function parseUrl(text: string): Url {
  const match = URL_PARTS.exec(text);
  if (match === null) throw new BadUrl(`'${text}' doesn't have a scheme`);
  const [, scheme, authority, path, query = "", fragment = ""] = match;
  if (!PATH_TEXT.test(path) || /[\s\x00-\x1f]/.test(authority ?? "")) throw new BadUrl(`'${text}' is not a valid URL`);
  const isFile = splitScheme(scheme).transport === "file";
  if (isFile && authority) throw new BadUrl(`file:// URL '${text}' has unexpected authority '${authority}'`);
  return {
    scheme,
    authority,
    path: (isFile && path === "" ? "/" : path).split("/").map(percentDecode),
    query: parseQuery(query),
    fragment: percentDecode(fragment),
  };
}

export function showUrl(url: Url): string {
  const authority = url.authority === undefined ? "" : `//${url.authority}`;
  const path = url.path.map((segment) => percentEncode(segment, ":@")).join("/");
  const query = Object.keys(url.query)
    .sort()
    .map((name) => `${percentEncode(name, ":@/?")}=${percentEncode(url.query[name], ":@/?")}`)
    .join("&");
  const fragment = url.fragment ? `#${percentEncode(url.fragment)}` : "";
  return `${url.scheme}:${authority}${path}${query && `?${query}`}${fragment}`;
}

/** The entries of a query or an input that are not named. */
export function without<T>(record: Readonly<Record<string, T>>, ...names: readonly string[]): Record<string, T> {
  return Object.fromEntries(Object.entries(record).filter(([name]) => !names.includes(name)));
}

export function fileUrl(path: string): Url {
  return { scheme: "file", authority: "", path: path.split("/"), query: {} };
}

export function localPathOf(url: Url): string {
  const bad = url.path.find((segment) => /[/\0]/.test(segment));
  if (bad !== undefined) throw new BadUrl(`URL path component '${bad}' is not allowed in file names`);
  return url.path.join("/");
}

const SCP_STYLE = /^((?:[^/:]*@)?\[[^\]]*\]|[^/:]+):(.*)$/s;
const GIT_PROTOCOL = /^(git\+)?(ssh|https?|file|ftps?|git)$/;

/** Also takes what git does: an absolute path, and `user@host:path`. */
export function parseGitUrl(text: string): Url {
  if (text.startsWith("/")) return fileUrl(text);
  const scp = text.includes("://") ? null : SCP_STYLE.exec(text);
  if (scp !== null && !GIT_PROTOCOL.test(scp[1])) {
    return { scheme: "ssh", authority: scp[1], path: scp[2].replace(/^\/?/, "/").split("/"), query: {} };
  }
  const url = parseUrl(text);
  return { ...url, scheme: url.scheme.replace(/^git\+/, "") };
}

/** Whether a search path entry or a file argument has to be fetched. */
export function isRemoteAddress(text: string): boolean {
  return /^(channel:|flake:|(https?|file|git|s3|ssh):\/\/)/.test(text);
}

export function expandChannel(address: string): string {
  return address.replace(/^channel:(.*)$/s, "https://channels.nixos.org/$1/nixexprs.tar.xz");
}

/** The path that a `file:` URL names. Like curl, this takes spaces and accents as they are. */
export function localFileOf(url: string): string | undefined {
  const path = /^file:(?:\/\/(?:localhost)?)?([^?#]*)/.exec(url)?.[1];
  if (path?.startsWith("/") === false) throw new FetchError(`the URL '${url}' must hold an absolute path`);
  return path === undefined ? undefined : percentDecode(path);
}
