import { isUtf8 } from "node:buffer";
import { isAscii, toBuffer } from "../../../evaluator/base/bytes.ts";

export const KEYWORDS: ReadonlySet<string> = new Set("assert else if in inherit let or rec then with".split(" "));

/** What Nix defines everywhere. A `with` cannot hide these names. */
export const GLOBALS: ReadonlySet<string> = new Set(
  `abort baseNameOf break builtins derivation derivationStrict dirOf false fetchGit fetchMercurial fetchTarball
  fetchTree fromTOML import isNull map null placeholder removeAttrs scopedImport throw toString true`.split(/\s+/),
);

export const isIdentifier = (name: string): boolean => /^[A-Za-z_][\w'-]*$/.test(name) && !KEYWORDS.has(name);

export const isGlobal = (name: string): boolean => GLOBALS.has(name) || name.startsWith("__");

/** Whether `decode` loses nothing. */
export const isText = (bytes: string): boolean => isAscii(bytes) || isUtf8(toBuffer(bytes));
