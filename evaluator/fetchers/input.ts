// Inputs, whatever their kind: reading, checking and printing them.

import { FetchError, type Input } from "../host/fetcher.ts";
import { inputKey, narHashOf, numberOf, requiredText, revOf, textOf, withAttributes } from "./attributes.ts";
import { FORGES, SCHEMES } from "./schemes.ts";
import { BadUrl, showUrl, type Url } from "./url.ts";

/** An input of an unknown type passes: a lock file may hold one that is never fetched. */
export function inputFromAttributes(attributes: Readonly<Record<string, unknown>>): Input {
  if (attributes.type === undefined) {
    throw new FetchError("'type' attribute to specify input scheme is required but not provided");
  }
  const input = withAttributes(attributes as Input, {});
  const scheme = SCHEMES.get(requiredText(input, "type"));
  for (const [name, value] of Object.entries(input)) {
    if (typeof value === "object") throw new FetchError(`input attribute '${name}' is no string, Boolean or integer`);
    if (name !== "type" && name !== "__final" && scheme !== undefined && !scheme.attributes.includes(name)) {
      throw new FetchError(`input attribute '${name}' not supported by scheme '${input.type}'`);
    }
  }
  revOf(input);
  numberOf(input, "revCount");
  numberOf(input, "lastModified");
  return scheme?.check(input) ?? input;
}

/** For what another version of Nix wrote into a lock file or a registry: leaves out the attributes that are new to us. */
export function knownAttributes(attributes: Readonly<Record<string, unknown>>): Record<string, unknown> {
  const known = SCHEMES.get(String(attributes.type))?.attributes;
  const isKept = (name: string): boolean => known === undefined || ["type", "dir", "__final", ...known].includes(name);
  return Object.fromEntries(Object.entries(attributes).filter(([name]) => isKept(name)));
}

export function inputFromUrl(url: Url, wantTree = true): Input {
  for (const scheme of SCHEMES.values()) {
    const input = scheme.fromUrl(url, wantTree);
    if (input !== undefined) return inputFromAttributes(input);
  }
  const hint = url.scheme === "file+git" ? "; did you mean 'git+file' instead of 'file+git'?" : "";
  throw new FetchError(`input '${showUrl(url)}' is unsupported${hint}`);
}

export function inputToUrl(input: Input): Url {
  const scheme = SCHEMES.get(input.type);
  if (scheme === undefined) throw new FetchError(`cannot show unsupported input '${inputKey(input)}'`);
  return scheme.toUrl(input);
}

/** For messages: never fails, and leaves out the NAR hash and any password. */
export function describeInput(input: Input): string {
  try {
    return hidePassword(showUrl(inputToUrl(withAttributes(input, { narHash: undefined, __final: undefined }))));
  } catch (error) {
    if (error instanceof FetchError) return typeof input.url === "string" ? hidePassword(input.url) : inputKey(input);
    throw error;
  }
}

export function hidePassword(url: string): string {
  return url.replace(/^([^/]*\/\/[^/:@]*):[^/]*@/, "$1:***@");
}

export function isLocked(input: Input): boolean {
  narHashOf(input);
  return SCHEMES.get(input.type)?.isLocked(input) ?? false;
}

/** The path of a `path:` input that is relative to the flake that names it. */
export function relativePathOf(input: Input): string | undefined {
  const path = input.type === "path" ? requiredText(input, "path") : undefined;
  return path?.startsWith("/") ? undefined : path;
}

/** Carries the branch or commit of `nixpkgs/nixos-25.05` over to the input that a registry gives for `nixpkgs`. */
export function withVersion(input: Input, ref: string | undefined, rev: string | undefined): Input {
  if (ref === undefined && rev === undefined) return input;
  const shown = describeInput(input);
  if (FORGES.includes(input.type)) {
    if (ref === undefined || rev === undefined) return withAttributes(input, { ref, rev, __final: undefined });
    throw new BadUrl(`cannot apply both a commit hash (${rev}) and a branch/tag name ('${ref}') to input '${shown}'`);
  }
  if (["git", "hg", "indirect"].includes(input.type)) {
    return withAttributes(input, { ref: ref ?? textOf(input, "ref"), rev: rev ?? revOf(input), __final: undefined });
  }
  throw new FetchError(
    `don't know how to set ${ref ? "branch/tag name" : "revision"} of input '${shown}' to '${ref ?? rev}'`,
  );
}
