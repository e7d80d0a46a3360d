// Nothing from Nix reaches the terminal unescaped: control bytes could move the cursor or write the clipboard, and
// bidirectional overrides could reorder the row around them.

import { decode } from "../../../evaluator/base/bytes.ts";
import { isText } from "./names.ts";

const UNSAFE = /[\0-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff]/g;
const NAMED: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

function codeOf(char: string): string {
  const code = char.charCodeAt(0);
  return code > 0xff ? `\\u${code.toString(16).padStart(4, "0")}` : `\\x${code.toString(16).padStart(2, "0")}`;
}

/** `text` on one line, with every control character spelled out. Escaping twice changes nothing. */
export const escapeText = (text: string): string => text.replace(UNSAFE, (char) => NAMED[char] ?? codeOf(char));

/** Decodes a Nix string for reading; a byte that is not UTF-8 becomes `\xff`. Control characters stay. */
export function readable(bytes: string): string {
  if (isText(bytes)) return decode(bytes);
  return bytes.replace(SEQUENCE, (run) => (isText(run) ? decode(run) : [...run].map(codeOf).join("")));
}

export const escapeBytes = (bytes: string): string => escapeText(readable(bytes));
