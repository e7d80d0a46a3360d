import type { Bytes } from "../base/bytes.ts";
import { NixError } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { Regex } from "../regex/regex.ts";
import { RegexError } from "../regex/tree.ts";
import { expectPlainString } from "../values/expect.ts";
import type { Parameter } from "../values/functions.ts";
import { textOf } from "../values/strings.ts";
import type { Value } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

const CACHE_LIMIT = 4096;
/** A compiled pattern holds nothing of an evaluator, so all of them can share it. */
const compiled = new Map<Bytes, Regex>();

function expectRegex(ev: Evaluator, value: Value): Regex {
  const source = expectPlainString(ev, value);
  let regex = compiled.get(source);
  if (regex !== undefined) return regex;
  try {
    regex = new Regex(source);
  } catch (error) {
    throw error instanceof RegexError ? new NixError(`${error.message} '${source}'`) : error;
  }
  if (compiled.size === CACHE_LIMIT) compiled.clear();
  compiled.set(source, regex);
  return regex;
}

const regexParameter: Parameter<Regex> = { name: "regex", accept: expectRegex };

export const regexBuiltins = [
  builtin({
    name: "match",
    args: [regexParameter, arg.string("text")],
    doc: "If the POSIX extended `regex` matches all of `text`, the list of what its groups captured; otherwise null.",
    run: (ev, regex, text) => regex.match(textOf(text), () => ev.host.poll()),
  }),
  builtin({
    name: "split",
    args: [regexParameter, arg.string("text")],
    doc: "The pieces of `text` between the matches of the POSIX extended `regex`, alternating with each match's groups.",
    run(ev, regex, text) {
      const pieces = regex.split(textOf(text), () => ev.host.poll());
      // Only a text without any match keeps its context.
      return pieces.length === 1 ? [text] : pieces;
    },
  }),
];
