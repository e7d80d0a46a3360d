/**
 * A Nix string is a sequence of bytes. It is held in a JavaScript string with one byte in each character, so length,
 * slicing and comparison are Nix's. Text is encoded on the way in and decoded on the way out, and nowhere between.
 */
export type Bytes = string;

const NOT_ASCII = /[^\x00-\x7f]/;

export const isAscii = (text: string): boolean => !NOT_ASCII.test(text);

/** Text to its UTF-8 bytes. */
export const encode = (text: string): Bytes => (isAscii(text) ? text : Buffer.from(text, "utf8").toString("latin1"));

/** Bytes to text; what is not UTF-8 becomes U+FFFD. */
export const decode = (bytes: Bytes): string => (isAscii(bytes) ? bytes : toBuffer(bytes).toString("utf8"));

export const toBuffer = (bytes: Bytes): Buffer => Buffer.from(bytes, "latin1");
