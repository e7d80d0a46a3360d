// The UI thread has no parser, so these look at source by its words. They err on the safe side: a word inside a
// string counts as a mention, and doubtful source gets parentheses.
import type { Binding, Expression } from "./selector.ts";

export const wordsOf = (text: string): string[] => text.match(/[A-Za-z_][\w'-]*/g) ?? [];

/** `text` with just those of `bindings` that it may depend on. */
export function expressionOf(text: string, bindings: readonly Binding[] = [], frame?: string): Expression {
  const wanted = new Set(wordsOf(text));
  const kept: Binding[] = [];
  for (const binding of bindings.toReversed()) {
    if (!wanted.delete(binding.name)) continue;
    kept.unshift(binding);
    for (const word of wordsOf(binding.text)) wanted.add(word);
  }
  return { text: text.trim(), bindings: kept, ...(frame === undefined ? {} : { frame }) };
}

const withoutStrings = (text: string): string => text.replace(/"(?:[^"\\$]|\\.|\$(?!\{))*"/gs, '""');

/** Ends a trailing comment, which would swallow whatever is written next. */
const closed = (text: string): string => (/#[^\n]*$/.test(withoutStrings(text)) ? `${text}\n` : text);

function isBracketed(code: string): boolean {
  if (!/^[([{]/.test(code) || /#|''|\/\*|\$\{/.test(code)) return false;
  let depth = 0;
  for (let at = 0; at < code.length; at++) {
    if ("([{".includes(code[at])) depth++;
    else if (")]}".includes(code[at]) && --depth === 0) return at === code.length - 1;
  }
  return false;
}

/** `text` in a form that a dot can follow. */
export function asSubject(text: string): string {
  const code = withoutStrings(text);
  const isSelection = /^[A-Za-z_][\w'-]*(\.([A-Za-z_][\w'-]*|""|\[\d+\]))*$/.test(code);
  return isSelection || isBracketed(code) ? text : `(${closed(text)})`;
}

/** `text` in a form that can follow a function. */
export const asArgument = (text: string): string => (/^(\d+|"")$/.test(withoutStrings(text)) ? text : asSubject(text));

/** One piece of Nix source that needs only the root's attributes. */
export function inlineBindings({ text, bindings }: Expression): string {
  return bindings.reduceRight((body, { name, text: value }) => {
    // `let` is recursive, but `hello = hello.override { }` means the earlier `hello`.
    if (wordsOf(value).includes(name)) return `(${name}: ${closed(body)}) ${asArgument(value)}`;
    return `let ${name} = ${closed(value)}; in ${body}`;
  }, text);
}
