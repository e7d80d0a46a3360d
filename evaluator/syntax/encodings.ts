/** Source files as editors save them. Nix reads only plain bytes; a file that declares its encoding is converted. */

import type { Bytes } from "../base/bytes.ts";
import { ParseError } from "../errors/error.ts";

const startsWith = (bytes: Buffer, ...prefix: number[]): boolean => prefix.every((byte, i) => bytes[i] === byte);

function fromUtf16(bytes: Buffer, isBigEndian: boolean): Buffer {
  const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return Buffer.from((isBigEndian ? units.swap16() : units).toString("utf16le").replace(/^\ufeff/, ""), "utf8");
}

/** Returns the bytes to parse. `warn` is told when Nix itself would refuse the file. */
export function cleanSource(bytes: Buffer, name: () => Bytes, warn: (message: Bytes) => void): Buffer {
  if (bytes.length === 0) throw new ParseError(`'${name()}' is empty; a Nix file must hold one expression`);
  if (bytes[0] > 0 && bytes[0] < 0x80 && bytes[1] !== 0) return bytes;
  const accept = (what: string, clean: Buffer): Buffer => {
    warn(`'${name()}' ${what}; Nix itself would refuse it. Save it as UTF-8 without a byte-order mark.`);
    return cleanSource(clean, name, () => {});
  };
  if (startsWith(bytes, 0xef, 0xbb, 0xbf)) return accept("starts with a byte-order mark", bytes.subarray(3));
  const looksWide = bytes.length % 2 === 0 && (bytes[0] === 0) !== (bytes[1] === 0) && bytes[2] !== bytes[3];
  if (startsWith(bytes, 0xff, 0xfe) || (looksWide && bytes[1] === 0))
    return accept("is UTF-16", fromUtf16(bytes, false));
  if (startsWith(bytes, 0xfe, 0xff) || looksWide) return accept("is UTF-16", fromUtf16(bytes, true));
  return bytes;
}

/** Whether a file that does not parse is better reported as binary than by its first bad token. */
export function isBinary(bytes: Buffer): boolean {
  const controls = bytes.toString("latin1", 0, 4096).match(/[\x00-\x08\x0e-\x1a]/g) ?? [];
  // One stray byte in a text is shown where it is.
  return controls.length > 1 || (controls.length === 1 && !/^[\t\n\r -~]{4}/.test(bytes.toString("latin1", 0, 4)));
}
