// The feature `parse-toml-timestamps`. The TOML library rounds a time to milliseconds, so each one is turned into a
// marked string before it gets there. The mark is a NUL, which no string that Nix accepts can hold.

const TIME = String.raw`\d\d:\d\d:\d\d(?:\.\d+)?`;
const TIMESTAMP = String.raw`\d{4}-\d\d-\d\d(?:[Tt ]${TIME}(?:[Zz]|[+-]\d\d:\d\d)?)?|${TIME}`;
const STRING_OR_COMMENT = String.raw`"""(?:[^\\]|\\[^])*?"{3,5}|'''[^]*?'{3,5}|"(?:[^"\\]|\\.)*"|'[^']*'|#.*`;
const TOKEN = new RegExp(String.raw`${STRING_OR_COMMENT}|(?<![\w-])(${TIMESTAMP})(?![\w-])`, "g");

/** `text` must have parsed. A bare key that looks like a date is marked too. */
export const markTimestamps = (text: string): string =>
  text.replace(TOKEN, (token, timestamp) => (timestamp === undefined ? token : `"\\u0000${timestamp}"`));

const MARKED = new RegExp(`^\0(?:${TIMESTAMP})$`);

/** In Nix's spelling: capitals, `Z` for no offset, and a fraction of three, six or nine digits. Undefined if unmarked. */
export function timestampIn(text: string): string | undefined {
  if (!MARKED.test(text)) return undefined;
  const fraction = (_: string, digits: string): string => {
    const kept = digits.slice(0, 9).replace(/0+$/, "");
    return kept && `.${kept.padEnd(Math.ceil(kept.length / 3) * 3, "0")}`;
  };
  return text
    .slice(1)
    .toUpperCase()
    .replace(" ", "T")
    .replace(/\.(\d+)/, fraction)
    .replace(/[+-]00:00$/, "Z");
}
