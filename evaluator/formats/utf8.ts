// JSON and TOML are UTF-8 text, while a Nix string is any bytes but NUL. These are the checks at that border.

import { type Bytes, encode } from "../base/bytes.ts";
import { NixError } from "../errors/error.ts";

/** The index of the first byte that UTF-8 does not allow, the length if the last character is cut short, or -1. */
export function firstInvalidByte(bytes: Bytes): number {
  for (let at = 0; at < bytes.length; at++) {
    const lead = bytes.charCodeAt(at);
    if (lead < 0x80) continue;
    if (lead < 0xc2 || lead > 0xf4) return at;
    // The second byte's range rules out overlong forms, surrogates and code points beyond U+10FFFF.
    let low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
    let high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
    for (let left = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3; left > 0; left--) {
      const byte = bytes.charCodeAt(++at);
      if (!(byte >= low && byte <= high)) return at;
      low = 0x80;
      high = 0xbf;
    }
  }
  return -1;
}

export function withoutNul(bytes: Bytes): Bytes {
  if (!bytes.includes("\0")) return bytes;
  const shown = bytes.replaceAll("\0", encode("␀"));
  throw new NixError(`input string '${shown}' cannot be represented as Nix string because it contains null bytes`);
}
