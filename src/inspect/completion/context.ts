// Finds what is being typed at the end of unfinished source.
import { matchAt } from "../../shared/text/highlight.ts";

export interface TypingContext {
  /** Where the unfinished name or index starts. */
  readonly start: number;
  /** The source before its dot; absent for a variable. */
  readonly subject?: string;
  /** Set where a name starts a binding in braces: the source of the selection before them, if any, and their depth. */
  readonly braces?: { readonly callee: string; readonly depth: number };
}

interface Group {
  readonly opener: string;
  readonly start: number;
  readonly callee: string;
}

const COMPONENT = /[\w'][\w'-]*|"(?:[^"\\$]|\\.?|\$(?!\{))*"?/sy;
const INDEX = /\[\d*(?:\]|$)/y;
const STRING_REST = /(?:[^"\\$]|\\.?|\$(?!\{))*"?/sy;

export function typingContext(text: string): TypingContext {
  const groups: Group[] = [];
  // The selection `a.b.c` being read starts at `pathStart`, and its last component at `start`.
  let pathStart = 0;
  let start = 0;
  let lastPath = "";
  for (let at = 0; at < text.length; ) {
    const char = text[at];
    const afterDot = text[at - 1] === "." && start === at;
    const component = matchAt(COMPONENT, text, at) || (afterDot || at === 0 ? matchAt(INDEX, text, at) : "");
    if (component !== "") {
      if (!afterDot) pathStart = at;
      start = at;
      at += component.length;
      lastPath = text.slice(pathStart, at);
      continue;
    }
    const group = ")]}".includes(char) ? groups.pop() : undefined;
    if ("([{".includes(char)) groups.push({ opener: text[at - 1] === "$" ? "${" : char, start: at, callee: lastPath });
    at++;
    if (group?.opener === "${") at += matchAt(STRING_REST, text, at).length;
    if (group) pathStart = group.start;
    else if (char !== ".") pathStart = at;
    if (!/\s/.test(char)) lastPath = group ? text.slice(pathStart, at) : "";
    start = at;
  }
  if (pathStart < start) return { start, subject: text.slice(pathStart, start).replace(/\.$/, "") };
  const inner = groups.at(-1);
  const startsBinding = inner?.opener === "{" && /[{;]\s*$/.test(text.slice(0, start));
  return { start, braces: startsBinding ? { callee: inner.callee, depth: groups.length } : undefined };
}
