import { encode } from "../../../evaluator/base/bytes.ts";
import { attrStep, indexStep, type Step } from "./selector.ts";

export type ParsedPath = { readonly steps: Step[] } | { readonly error: string; readonly offset: number };

const COMPONENT = /\[\s*(\d+)\s*\]|(?:"(?:[^"\\]|\\.)*"|[^."[\]])+/sy;
const QUOTED = /"((?:[^"\\]|\\.)*)"/gs;
const UNESCAPED: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

/** The content of a string literal, given what stands between its quotes. */
export const unescapeString = (source: string): string =>
  source.replace(/\\(.)/gs, (_, char: string) => UNESCAPED[char] ?? char);

function complaint(char: string | undefined): string {
  if (char === '"') return "missing closing quote";
  if (char === "[") return "a list index is a whole number in brackets, such as [0]";
  return "expected an attribute name or a list index";
}

/**
 * Reads `a.[0]."b c"` and `a.0."b c"`. As with Nix's `-A`, a bare name may hold any character but a dot, a quote or a
 * bracket. Bare digits are an index, which `follow` also accepts as the name of an attribute.
 */
export function parsePath(text: string): ParsedPath {
  const steps: Step[] = [];
  if (text === "") return { steps };
  for (let offset = 0; ; offset++) {
    COMPONENT.lastIndex = offset;
    const match = COMPONENT.exec(text);
    if (!match) return { error: complaint(text[offset]), offset };
    const [source, index] = match;
    if (index !== undefined || /^(0|[1-9]\d{0,14})$/.test(source)) steps.push(indexStep(Number(index ?? source)));
    else steps.push(attrStep(encode(source.replace(QUOTED, (_, quoted: string) => unescapeString(quoted)))));
    offset = COMPONENT.lastIndex;
    if (offset === text.length) return { steps };
    if (text[offset] !== ".") return { error: text[offset] === '"' ? complaint('"') : "expected a dot", offset };
  }
}
