import { isUtf8 } from "node:buffer";
import { isAscii, toBuffer } from "../../evaluator/values/bytes.ts";

export const KEYWORDS: ReadonlySet<string> = new Set("assert else if in inherit let or rec then with".split(" "));

/** What Nix defines everywhere. A `with` cannot hide these names. */
const GLOBALS: ReadonlySet<string> = new Set(
  `abort baseNameOf break builtins derivation derivationStrict dirOf false fetchGit fetchMercurial fetchTarball
  fetchTree fromTOML import isNull map null placeholder removeAttrs scopedImport throw toString true`.split(/\s+/),
);

const STRING_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

export const isIdentifier = (name: string): boolean => /^[A-Za-z_][\w'-]*$/.test(name) && !KEYWORDS.has(name);

export const isGlobal = (name: string): boolean => GLOBALS.has(name) || name.startsWith("__");

/** A Nix string literal. It works on bytes and on text alike. */
export const quoteString = (content: string): string =>
  `"${content.replace(/["\\\n\r\t]|\$(?=\{)/g, (char) => STRING_ESCAPES[char] ?? `\\${char}`)}"`;

/** An attribute name as it is written after a dot. */
export const quoteName = (name: string): string => (isIdentifier(name) ? name : quoteString(name));


/** Whether `decode` loses nothing. */
export const isText = (bytes: string): boolean => isAscii(bytes) || isUtf8(toBuffer(bytes));
