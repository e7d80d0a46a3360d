/** One word of a query, prepared for matching. */
export interface Word {
  readonly text: string;
  /** Smart case: a word with a capital matches capitals exactly, and any other word ignores case. */
  readonly exactCase: boolean;
  readonly letters: number;
}

export function toWord(text: string): Word {
  const folded = foldCase(text);
  return { text, exactCase: folded !== text, letters: letterSet(folded) };
}

/** Lower case of the same length, so that a position in it is a position in `text`. */
export function foldCase(text: string): string {
  const lower = text.toLowerCase();
  return lower.length === text.length ? lower : text.replaceAll("İ", "i").toLowerCase();
}

/** A bit for each letter in a lower-case text. A name can only hold a word if it has all of the word's bits. */
export function letterSet(folded: string): number {
  let set = 0;
  for (let i = 0; i < folded.length; i++) {
    const code = folded.charCodeAt(i);
    if (isLower(code)) set |= 1 << (code - 97);
    else if (isDigit(code)) set |= 1 << (26 + (code % 4));
  }
  return set;
}

const isLower = (code: number): boolean => code >= 97 && code <= 122;
const isUpper = (code: number): boolean => code >= 65 && code <= 90;
const isDigit = (code: number): boolean => code >= 48 && code <= 57;

export const isSeparator = (code: number): boolean => code < 128 && !isLower(code) && !isUpper(code) && !isDigit(code);

/** Whether `at` is an edge between the words of a name: `fetch|From|Git|Hub`, `python|3|Packages`, `to|JSON|File`. */
export function isWordEdge(name: string, at: number): boolean {
  if (at === 0 || at >= name.length) return true;
  const before = name.charCodeAt(at - 1);
  const code = name.charCodeAt(at);
  if (isSeparator(before) || isSeparator(code) || isDigit(before) !== isDigit(code)) return true;
  return isUpper(code) && (!isUpper(before) || isLower(name.charCodeAt(at + 1)));
}
