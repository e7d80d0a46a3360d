// Nix's `lint-*-literals` settings. They look at the parsed file, so that a cached parse is checked like a fresh one.
import type { Bytes } from "../base/bytes.ts";
import type { SourceFile } from "../base/sources.ts";
import { ParseError } from "../errors/error.ts";
import { showPosition } from "../errors/position.ts";
import type { Evaluator } from "../evaluator.ts";
import type { EvalSettings } from "../host/settings.ts";
import { Common, Header, Kind, type Node, Span, type Tree } from "../syntax/tree.ts";
import { childrenOf } from "../syntax/walk.ts";

type LintName = keyof EvalSettings["lints"];

const ADVICE: Record<LintName, (text: Bytes, isFatal: boolean) => Bytes> = {
  url: (text, isFatal) =>
    `URL literals are ${isFatal ? "disallowed" : "discouraged"}. Consider using a string literal "${text}" instead`,
  "short-path": (text) => `relative path literal '${text}' should be prefixed with '.' for clarity: './${text}'`,
  "absolute-path": (text) =>
    `${text.startsWith("~") ? "home" : "absolute"} path literals are not portable. Consider replacing path literal '${text}' by a string, relative path, or parameter`,
};

/** A URL is a `Text` node like a string, but one that no quote or interpolation comes before. */
function lintFor(kind: Kind, text: Bytes, before: Bytes): LintName | undefined {
  if (kind === Kind.Path) return /^[/~]/.test(text) ? "absolute-path" : text.startsWith(".") ? undefined : "short-path";
  return text.includes(":") && !['"', "}"].includes(before) ? "url" : undefined;
}

export function lintLiterals(ev: Evaluator, { bytes, base }: SourceFile, words: Tree): void {
  const { lints } = ev.settings;
  if (Object.values(lints).every((level) => level === "ignore")) return;
  const literals: Node[] = [];
  for (const pending = [words[Header.Root]]; pending.length > 0; ) {
    const node = pending.pop() as Node;
    if (words[node] === Kind.Path || words[node] === Kind.Text) literals.push(node);
    else for (const [child] of childrenOf(words, node)) if (child !== 0) pending.push(child);
  }
  for (const node of literals.sort((left, right) => left - right)) {
    const start = words[node + Common.Offset];
    const text = bytes.toString("latin1", start, words[node + Span.End]);
    const name = lintFor(words[node], text, bytes.toString("latin1", Math.max(0, start - 1), start));
    if (name === undefined || lints[name] === "ignore") continue;
    const message = `${ADVICE[name](text, lints[name] === "fatal")} (lint-${name}-literals)`;
    if (lints[name] === "fatal") throw new ParseError(message, base + start);
    ev.warn(`${message}, at ${showPosition(ev, base + start)}`);
  }
}
