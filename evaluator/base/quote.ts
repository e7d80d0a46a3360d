/** Nix source for a string or a name. These work on bytes and on text alike. */

const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const IDENTIFIER = /^[A-Za-z_][A-Za-z0-9_'-]*$/;
const RESERVED = new Set(["if", "then", "else", "assert", "with", "let", "in", "rec", "inherit"]);

export const escapeString = (text: string): string =>
  text.replace(/["\\\n\r\t]|\$(?=\{)/g, (character) => ESCAPES[character] ?? `\\${character}`);

export const quoteString = (text: string): string => `"${escapeString(text)}"`;

/** An attribute name, in quotes only if it needs them. */
export const quoteName = (name: string): string =>
  IDENTIFIER.test(name) && !RESERVED.has(name) ? name : quoteString(name);
