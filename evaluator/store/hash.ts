/** Hashes, and the four ways that Nix writes them. */
import { hash as digestOnce } from "node:crypto";
import { type Bytes, toBuffer } from "../base/bytes.ts";
import { NixError } from "../errors/error.ts";

const SIZES = { md5: 16, sha1: 20, sha256: 32, sha512: 64 } as const;

export type Algorithm = keyof typeof SIZES;
export type HashFormat = "base16" | "nix32" | "base64" | "sri";

export interface Hash {
  readonly algorithm: Algorithm;
  readonly digest: Bytes;
}

export const isAlgorithm = (name: Bytes): name is Algorithm => Object.hasOwn(SIZES, name);

export function parseAlgorithm(name: Bytes): Algorithm {
  if (isAlgorithm(name)) return name;
  if (name === "blake3") throw new NixError("experimental Nix feature 'blake3-hashes' is disabled");
  throw new NixError(`unknown hash algorithm '${name}', expect 'blake3', 'md5', 'sha1', 'sha256', or 'sha512'`);
}

const scratch = Buffer.allocUnsafeSlow(1 << 17);

/** Node would take a string as UTF-8, so it goes through a buffer. */
function asBuffer(data: Bytes | Uint8Array): Uint8Array {
  if (typeof data !== "string") return data;
  return data.length > scratch.length ? toBuffer(data) : scratch.subarray(0, scratch.write(data, "latin1"));
}

export const hashOf = (algorithm: Algorithm, data: Bytes | Uint8Array): Hash => ({
  algorithm,
  digest: digestOnce(algorithm, asBuffer(data), "binary"),
});

export const hexHashOf = (algorithm: Algorithm, data: Bytes | Uint8Array): Bytes =>
  digestOnce(algorithm, asBuffer(data), "hex");

export const zeroHash = (algorithm: Algorithm): Hash => ({ algorithm, digest: "\0".repeat(SIZES[algorithm]) });

const NIX32 = "0123456789abcdfghijklmnpqrsvwxyz";
const nix32Length = (size: number): number => Math.ceil((size * 8) / 5);

/** Nix's base 32 reads the bytes as one little-endian number, and writes its highest digit first. */
export function toNix32(digest: Bytes): Bytes {
  const length = nix32Length(digest.length);
  const codes = new Array<number>(length);
  for (let digit = 0; digit < length; digit++) {
    const byte = (digit * 5) >> 3;
    const window = digest.charCodeAt(byte) | (byte + 1 < digest.length ? digest.charCodeAt(byte + 1) << 8 : 0);
    codes[length - 1 - digit] = NIX32.charCodeAt((window >> ((digit * 5) & 7)) & 31);
  }
  return String.fromCharCode(...codes);
}

function fromNix32(text: Bytes, size: number): Buffer {
  const bytes = Buffer.alloc(size + 1);
  for (let digit = 0; digit < text.length; digit++) {
    const character = text[text.length - 1 - digit];
    const value = NIX32.indexOf(character);
    if (value < 0) throw new NixError(`invalid character in Nix32 (Nix's Base32 variation) string: '${character}'`);
    bytes[(digit * 5) >> 3] |= value << ((digit * 5) & 7);
    bytes[((digit * 5) >> 3) + 1] |= value >> (8 - ((digit * 5) & 7));
  }
  if (bytes[size] !== 0) throw new NixError(`invalid nix32 hash '${text}'`);
  return bytes.subarray(0, size);
}

/** Nix stops at the first `=`, so padding may be missing. */
function fromBase64(text: Bytes): Buffer {
  const digits = text.split("=", 1)[0].replaceAll("\n", "");
  const odd = /[^A-Za-z0-9+/]/.exec(digits);
  if (odd !== null) throw new NixError(`invalid character in Base64 string: '${odd[0]}'`);
  return Buffer.from(digits, "base64");
}

function fromBase16(text: Bytes): Buffer {
  const odd = /[^0-9a-fA-F]/.exec(text);
  if (odd !== null) throw new NixError(`invalid character in Base16 string: '${odd[0]}'`);
  return Buffer.from(text, "hex");
}

/** Only SRI has the algorithm in it. */
export function printHash({ algorithm, digest }: Hash, format: HashFormat): Bytes {
  if (format === "nix32") return toNix32(digest);
  const text = toBuffer(digest).toString(format === "base16" ? "hex" : "base64");
  return format === "sri" ? `${algorithm}-${text}` : text;
}

/** Takes SRI, `algorithm:digits` or bare digits, whose base is told by their length. */
export function parseHash(text: Bytes, expected?: Algorithm): Hash {
  const colon = text.indexOf(":");
  const mark = colon >= 0 ? colon : text.indexOf("-");
  const algorithm = mark >= 0 ? parseAlgorithm(text.slice(0, mark)) : expected;
  if (algorithm === undefined) {
    throw new NixError(`hash '${text}' does not include a type, nor is the type otherwise known from context`);
  }
  if (expected !== undefined && algorithm !== expected)
    throw new NixError(`hash '${text}' should have type '${expected}'`);
  const digits = text.slice(mark + 1);
  const size = SIZES[algorithm];
  const isSri = mark >= 0 && colon < 0;
  let bytes: Buffer;
  if (isSri || digits.length === Math.ceil(size / 3) * 4) bytes = fromBase64(digits);
  else if (digits.length === size * 2) bytes = fromBase16(digits);
  else if (digits.length === nix32Length(size)) bytes = fromNix32(digits, size);
  else throw new NixError(`hash '${digits}' has wrong length for hash algorithm '${algorithm}'`);
  if (bytes.length !== size) {
    throw new NixError(
      `invalid ${isSri ? "SRI" : "Base64"} hash '${digits}', length ${bytes.length} != expected length ${size}`,
    );
  }
  return { algorithm, digest: bytes.toString("latin1") };
}

/** An empty hash stands for all zeros, with a warning, so that a build can report the real one. */
export function parseHashOrEmpty(text: Bytes, algorithm: Algorithm | undefined, warn: (message: Bytes) => void): Hash {
  if (text !== "") return parseHash(text, algorithm);
  if (algorithm === undefined) throw new NixError("empty hash requires explicit hash algorithm");
  warn(`found empty hash, assuming '${printHash(zeroHash(algorithm), "sri")}'`);
  return zeroHash(algorithm);
}
