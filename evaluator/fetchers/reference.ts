// Flake references: an input, and the folder in it that holds flake.nix.
import { posix } from "node:path";
import { FetchError, type Input } from "../host/fetcher.ts";
import { inputKey, textOf, withAttributes } from "./attributes.ts";
import { describeInput, inputFromAttributes, inputFromUrl, inputToUrl } from "./input.ts";
import { BadUrl, localPathOf, parseQuery, parseUrl, percentDecode, showUrl, type Url, without } from "./url.ts";

export interface FlakeRef {
  readonly input: Input;
  readonly dir: string;
}

export interface ParseOptions {
  /** False for `flake = false`, where a plain URL may be a single file. */
  readonly isFlake?: boolean;
  /** What a relative `path:` or `git+file:` URL starts from. Without it, such a URL stays relative. */
  readonly baseFolder?: string;
  /** For the inputs of a flake, where a bare path may be relative too. */
  readonly keepRelative?: boolean;
  /** Gives the URL for a bare path. Without it, the path must be absolute and becomes a `path:` URL. */
  readonly locate?: (path: string, query: Url["query"]) => Url;
}

const REGISTRY_NAME = /^[a-zA-Z][\w-]*(?:\/[a-zA-Z0-9@][\w./@+-]*)?$/;

export function flakeRefFromUrl(url: Url, { isFlake = true }: ParseOptions = {}): FlakeRef {
  return { input: inputFromUrl({ ...url, query: without(url.query, "dir") }, isFlake), dir: url.query.dir ?? "" };
}

function fromUrlText(text: string, options: ParseOptions): FlakeRef {
  const url = parseUrl(text);
  const isLocal = url.scheme === "path" || url.scheme === "git+file";
  if (options.baseFolder === undefined || !isLocal || url.authority) return flakeRefFromUrl(url, options);
  const path = posix.resolve(options.baseFolder, localPathOf(url));
  return flakeRefFromUrl({ ...url, authority: "", path: path.split("/") }, options);
}

function fromPath(text: string, options: ParseOptions): FlakeRef {
  const [, path, queryText = ""] = /^([^?]*)(?:\?(.*))?$/s.exec(text) ?? [];
  const query = parseQuery(queryText);
  if (options.locate !== undefined) return flakeRefFromUrl(options.locate(path, query), options);
  if (!path.startsWith("/") && !options.keepRelative)
    throw new BadUrl(`flake reference '${text}' is not an absolute path`);
  return flakeRefFromUrl({ scheme: "path", path: path.split("/"), query }, options);
}

function splitFragment(text: string): [ref: string, fragment: string] {
  const hash = text.indexOf("#");
  return hash < 0 ? [text, ""] : [text.slice(0, hash), percentDecode(text.slice(hash + 1))];
}

export function parseFlakeRef(whole: string, options: ParseOptions = {}): FlakeRef {
  const [text, fragment] = splitFragment(whole);
  if (fragment !== "") throw new FetchError(`unexpected fragment '${fragment}' in flake reference '${whole}'`);
  if (REGISTRY_NAME.test(text)) return flakeRefFromUrl({ scheme: "flake", path: text.split("/"), query: {} }, options);
  // Nix takes a malformed URL for a path, and then complains about the path. The fault in the URL helps more.
  return /^[a-zA-Z][a-zA-Z0-9+.-]*:/.test(text) ? fromUrlText(text, options) : fromPath(text, options);
}

export function flakeRefFromAttributes(attributes: Readonly<Record<string, unknown>>): FlakeRef {
  return { input: inputFromAttributes(without(attributes, "dir")), dir: textOf(attributes as Input, "dir") ?? "" };
}

export function flakeRefAttributes({ input, dir }: FlakeRef): Input {
  return withAttributes(input, { dir: dir || undefined });
}

export function showFlakeRef({ input, dir }: FlakeRef): string {
  const url = inputToUrl(input);
  return showUrl(dir === "" ? url : { ...url, query: { dir, ...url.query } });
}

/** For messages. */
export function describeFlakeRef({ input, dir }: FlakeRef): string {
  const text = describeInput(input);
  return dir === "" ? text : `${text}${text.includes("?") ? "&" : "?"}dir=${dir}`;
}

/** Equal for references that mean the same. Older versions of Nix also left `?dir=` in the URL. */
export function flakeRefKey(ref: FlakeRef): string {
  const attributes = flakeRefAttributes(ref);
  if (typeof attributes.url !== "string") return inputKey(attributes);
  try {
    const url = parseUrl(attributes.url);
    const query = url.query.dir === ref.dir ? without(url.query, "dir") : url.query;
    return inputKey({ ...attributes, url: showUrl({ ...url, query }) });
  } catch (error) {
    if (error instanceof BadUrl) return inputKey(attributes);
    throw error;
  }
}
