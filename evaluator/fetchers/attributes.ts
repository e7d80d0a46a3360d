// Typed access to the attributes of an input, which come unchecked from flakes, lock files and registries.
import { FetchError, type Input } from "../host/fetcher.ts";

function checked(input: Input, name: string, type: string, phrase: string): unknown {
  const value = input[name];
  if (value !== undefined && typeof value !== type) throw new FetchError(`input attribute '${name}' is not ${phrase}`);
  return value;
}

export function textOf(input: Input, name: string): string | undefined {
  return checked(input, name, "string", "a string") as string | undefined;
}

export function numberOf(input: Input, name: string): number | undefined {
  return checked(input, name, "number", "an integer") as number | undefined;
}

export function flagOf(input: Input, name: string): boolean {
  return checked(input, name, "boolean", "a Boolean") === true;
}

export function requiredText(input: Input, name: string): string {
  const value = textOf(input, name);
  if (value === undefined) throw new FetchError(`input attribute '${name}' is missing`);
  return value;
}

/** What `fetchGit` reports for a dirty tree, and git for a repository without commits. */
export const NULL_REV = "0".repeat(40);

export function isRev(text: string): boolean {
  return /^[0-9a-fA-F]{40}$/.test(text);
}

/** Also that of a repository with SHA-256 names, which Git 3.0 makes by default. */
export const isGitRev = (text: string): boolean => isRev(text) || /^[0-9a-fA-F]{64}$/.test(text);

export function revOf(input: Input): string | undefined {
  const rev = textOf(input, "rev");
  if (rev !== undefined && !(input.type === "git" ? isGitRev : isRev)(rev)) {
    throw new FetchError(
      `hash '${rev}' has wrong length or digits for hash algorithm 'sha1': give the whole commit hash`,
    );
  }
  return rev?.toLowerCase();
}

/** In canonical SRI form: old lock files lack the padding, and an empty hash stands for zeros. */
export function narHashOf(input: Input): string | undefined {
  const text = textOf(input, "narHash");
  if (text === undefined) return undefined;
  if (text !== "" && !/^sha256-[A-Za-z0-9+/]{43}=?$/.test(text)) {
    throw new FetchError(`narHash '${text}' is not a SHA-256 hash in SRI form`);
  }
  return `sha256-${(text === "" ? Buffer.alloc(32) : Buffer.from(text.slice(7), "base64")).toString("base64")}`;
}

/** Git's rules for the name of a branch or a tag. */
export function isRefName(name: string): boolean {
  if (name === "@" || name.startsWith("-") || /[\x00-\x20\x7f~^:?*[\\]|\.\.|@\{|\.$/.test(name)) return false;
  return name.split("/").every((part) => part !== "" && !part.startsWith(".") && !part.endsWith(".lock"));
}

/** Sets attributes, and drops those that become undefined, so that equal inputs have equal entries. */
export function withAttributes(input: Input, changes: Partial<Input>): Input {
  return Object.fromEntries(
    Object.entries({ ...input, ...changes }).filter(([, value]) => value !== undefined),
  ) as Input;
}

/** Equal for equal inputs, and readable in a message. */
export function inputKey(input: Input): string {
  return JSON.stringify(input, Object.keys(input).sort());
}

export function jsonObject(json: unknown, what: string): Record<string, unknown> {
  if (typeof json === "object" && json !== null && !Array.isArray(json)) return json as Record<string, unknown>;
  throw new FetchError(`${what} is ${json === undefined ? "missing" : "not an object"}`);
}
