/** How the path of a store object follows from what it is. */

import type { Bytes } from "../base/bytes.ts";
import { NixError } from "../errors/error.ts";
import { type Hash, hashOf, hexHashOf, printHash, toNix32 } from "./hash.ts";

export const STORE_DIR = "/nix/store";
const PREFIX = `${STORE_DIR}/`;
/** Where the name starts in a store path. */
const NAME_START = PREFIX.length + 33;
const MAX_NAME = 211;

/** How an object's contents are hashed: as one file's bytes, or as an archive of a whole tree. */
export type Method = "flat" | "nar";

/** Why a name cannot be that of a store object, or null. */
export function nameFault(name: Bytes): Bytes | null {
  if (name === "") return "name must not be empty";
  if (name.length > MAX_NAME) return `name '${name}' must be no longer than ${MAX_NAME} characters`;
  const dots = name.startsWith(".") ? /^(\.\.?)(-|$)/.exec(name) : null;
  if (dots !== null) {
    return `name '${name}' is not valid${dots[2] ? `: first dash-separated component must not be '${dots[1]}'` : ""}`;
  }
  const odd = /[^A-Za-z0-9+\-._?=]/.exec(name);
  return odd === null ? null : `name '${name}' contains illegal character '${odd[0]}'`;
}

export const isStorePath = (path: Bytes): boolean =>
  /^\/nix\/store\/[0-9a-df-np-sv-z]{32}-/.test(path) && nameFault(path.slice(NAME_START)) === null;

/** The store object that a path lies in, or null. */
export function storePathOf(path: Bytes): Bytes | null {
  if (path.length <= NAME_START || !path.startsWith(PREFIX)) return null;
  const slash = path.indexOf("/", PREFIX.length);
  return slash < 0 ? path : path.slice(0, slash);
}

export const hashPartOf = (storePath: Bytes): Bytes => storePath.slice(PREFIX.length, NAME_START - 1);

export const nameOf = (storePath: Bytes): Bytes => storePath.slice(NAME_START);

/** `type` says what kind of object it is, and `sha256` (base 16) which one. */
export function makeStorePath(type: Bytes, sha256: Bytes, name: Bytes): Bytes {
  const { digest } = hashOf("sha256", `${type}:sha256:${sha256}:${STORE_DIR}:${name}`);
  const folded = new Array<number>(20);
  for (let i = 0; i < 20; i++) folded[i] = digest.charCodeAt(i) ^ (i < 12 ? digest.charCodeAt(i + 20) : 0);
  const hashPart = toNix32(String.fromCharCode(...folded));
  const fault = nameFault(name);
  if (fault !== null) throw new NixError(`path '${hashPart}-${name}' is not a valid store path: ${fault}`);
  // `join` gives a flat string, which is cheaper to compare and hash than the rope that `+` gives.
  return [PREFIX, hashPart, "-", name].join("");
}

const withReferences = (type: Bytes, references: readonly Bytes[]): Bytes => [type, ...references].join(":");

/** `references` must be sorted. */
export const textPath = (name: Bytes, contents: Uint8Array, references: readonly Bytes[]): Bytes =>
  makeStorePath(withReferences("text", references), hexHashOf("sha256", contents), name);

/** Such as `r:sha256`. */
export const methodAndAlgorithm = (method: Method, hash: Hash): Bytes =>
  `${method === "nar" ? "r:" : ""}${hash.algorithm}`;

export function fixedOutputPath(name: Bytes, method: Method, hash: Hash, references: readonly Bytes[] = []): Bytes {
  const hex = printHash(hash, "base16");
  if (method === "nar" && hash.algorithm === "sha256")
    return makeStorePath(withReferences("source", references), hex, name);
  return makeStorePath(
    "output:out",
    hexHashOf("sha256", `fixed:out:${methodAndAlgorithm(method, hash)}:${hex}:`),
    name,
  );
}

export const placeholder = (output: Bytes): Bytes => `/${toNix32(hashOf("sha256", `nix-output:${output}`).digest)}`;
