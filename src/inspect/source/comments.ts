// Reads what the source says around a position: doc comments, defaults, and where an `inherit` takes from. The parser
// keeps none of this, since almost no evaluation needs it.
import type { Location } from "../../../evaluator/base/sources.ts";
import { readable } from "../../shared/text/escape.ts";
import { type Token, tokenize } from "../../shared/text/highlight.ts";

const MAX_COMMENT_LINES = 100;
const REACH = 100_000;

/** Where to start reading for `offset`: the file's start, or in a huge file a top-level binding not too far back. */
export function readingStart({ file, offset }: Location): number {
  if (offset <= REACH) return 0;
  const found = /\n\n {2}[\w"'-]+ =/.exec(file.slice(offset - REACH / 4, offset));
  return found ? offset - REACH / 4 + found.index : offset - REACH / 4;
}

const isCode = ({ text }: Token): boolean => text.trim() !== "";
const isWord = (token: Token | undefined): boolean =>
  token !== undefined && (token.role === "plain" || token.role === "name") && /^[A-Za-z_]/.test(token.text);
const isSign = (token: Token | undefined, sign: string): boolean => token?.text === sign && token.role !== "string";

/** The tokens before a position, without white space. The functions below walk back by popping them. */
function tokensBefore(at: Location): Token[] {
  return tokenize(at.file.slice(readingStart(at), at.offset)).filter(isCode);
}

function take(tokens: Token[], sign: string): boolean {
  if (!isSign(tokens.at(-1), sign)) return false;
  tokens.pop();
  return true;
}

function dropWhile(tokens: Token[], matches: (token: Token) => boolean): Token[] {
  return tokens.splice(tokens.findLastIndex((token) => !matches(token)) + 1);
}

function dedent(lines: string[]): string {
  const indents = lines.slice(1).map((line) => line.search(/\S/));
  const shared = Math.min(...indents.filter((indent) => indent >= 0));
  return lines
    .map((line, at) => (at === 0 ? line.trimStart() : line.slice(shared)))
    .join("\n")
    .trim();
}

const isDoc = ({ text }: Token): boolean => /^\/\*\*[^*/]/.test(text);

const commentText = (text: string): string => readable(dedent(text.replace(/^\/\*+|\*+\/$/g, "").split(/\r?\n/)));

function takeDoc(tokens: Token[]): string | undefined {
  const doc = dropWhile(tokens, ({ role }) => role === "comment").findLast(isDoc);
  return doc && commentText(doc.text);
}

/** Drops back to just before the `open` that matches a `close` already taken. */
function dropGroup(tokens: Token[], open: string, close: string): Token[] {
  const dropped: Token[] = [];
  for (let depth = 1, token = tokens.pop(); token !== undefined; token = tokens.pop()) {
    if (isSign(token, close)) depth++;
    else if ((isSign(token, open) || (open === "{" && isSign(token, "${"))) && --depth === 0) break;
    dropped.push(token);
  }
  return dropped.reverse();
}

function dropParameter(tokens: Token[]): void {
  do {
    if (take(tokens, "}")) dropGroup(tokens, "{", "}");
    else tokens.pop();
  } while (take(tokens, "@"));
}

const isInPath = (token: Token): boolean => isWord(token) || isSign(token, ".") || token.role === "string";

export interface LambdaNotes {
  readonly doc?: string;
  /** How many parameters come before this one in a curried definition. */
  readonly applied: number;
  /** The name that the whole definition is bound to. */
  readonly name?: string;
  readonly boundAt?: Location;
  /** The function is only a part of what is bound to `name`, and `doc` is about the whole. */
  readonly isInner?: boolean;
}

const OPENERS: Readonly<Record<string, string>> = { ")": "(", "]": "[", "}": "{", in: "let" };

/** Drops back through the `=` of the binding whose value the position is in. False if it is in a list, or in none. */
function dropToBinding(tokens: Token[]): boolean {
  for (let token = tokens.pop(); token !== undefined; token = tokens.pop()) {
    if (token.role === "string" || token.role === "comment") continue;
    if (token.text === "=") return true;
    if (Object.hasOwn(OPENERS, token.text)) dropGroup(tokens, OPENERS[token.text], token.text);
    else if (["[", "{", "${", "let"].includes(token.text)) return false;
  }
  return false;
}

/** The nearest doc comment of the function, of the curried definition around it, or of the binding that holds it. */
export function lambdaNotes(at: Location): LambdaNotes {
  const tokens = tokensBefore(at);
  let doc = takeDoc(tokens);
  let applied = 0;
  for (;;) {
    if (take(tokens, ":")) {
      dropParameter(tokens);
      applied++;
    } else if (!take(tokens, "(")) break;
    const outer = takeDoc(tokens);
    doc ??= outer;
  }
  const isInner = !isSign(tokens.at(-1), "=");
  if (!dropToBinding(tokens)) return { doc, applied };
  const name = dropWhile(tokens, isInPath).findLast(isWord);
  const boundAt = name && at.file.locate(readingStart(at) + name.start);
  return { doc: doc ?? takeDoc(tokens), applied, name: name?.text, boundAt, isInner: isInner && doc === undefined };
}

export interface BindingNotes {
  readonly doc?: string;
  /** The last name of `a.b` in `inherit (a.b) x`. */
  readonly inheritedFrom?: string;
}

export function bindingNotes(at: Location): BindingNotes {
  const tokens = tokensBefore(at);
  const own = takeDoc(tokens);
  const earlier = dropWhile(tokens, (token) => isInPath(token) || token.role === "comment");
  const inheritedFrom = take(tokens, ")") ? dropGroup(tokens, "(", ")").at(-1)?.text : undefined;
  if (!take(tokens, "inherit")) return { doc: own };
  return { doc: own ?? (earlier.length === 0 ? takeDoc(tokens) : undefined), inheritedFrom };
}

/** An ordinary comment on the lines just above a place, as functions were documented before `/**`. */
export function commentAbove({ file, line }: Location): string | undefined {
  const lines: string[] = [];
  const isBlock = line > 1 && /\*\/\s*$/.test(file.line(line - 1));
  for (let at = line - 1; at >= Math.max(1, line - MAX_COMMENT_LINES); at--) {
    const text = file.line(at);
    if (!isBlock && !/^\s*#/.test(text)) break;
    lines.unshift(isBlock ? text : text.replace(/^\s*#+ ?/, ""));
    if (isBlock && text.includes("/*")) break;
  }
  const text = lines.join("\n");
  if (isBlock) return /^\s*\/\*/.test(text) ? commentText(text.trim()) : undefined;
  return text.trim() === "" ? undefined : readable(text);
}

const DEPTH_CHANGE: Readonly<Record<string, number>> = { "(": 1, "[": 1, "{": 1, "${": 1, ")": -1, "]": -1, "}": -1 };
const DEFAULT_REACH = 600;

/** The source of the default after a name in a set pattern, on one line. */
export function defaultText({ file, offset }: Location): string | undefined {
  const [, ...tokens] = tokenize(file.slice(offset, offset + DEFAULT_REACH)).filter(({ role }) => role !== "comment");
  let depth = 0;
  const end = tokens.findIndex(({ text, role }) => {
    if (role !== "string" && Object.hasOwn(DEPTH_CHANGE, text)) depth += DEPTH_CHANGE[text];
    return depth < 0 || (depth === 0 && text === "," && role !== "string");
  });
  const source = tokens.slice(0, end < 0 ? undefined : end).map(({ text }) => text);
  const text = /^\s*\?(.*)$/s.exec(source.join(""))?.[1];
  return text && readable(text.replace(/[ \t\r\n]+/g, " ")).trim() + (end < 0 ? " …" : "");
}
