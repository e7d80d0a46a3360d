import { type Bytes, decode, encode } from "../../../evaluator/base/bytes.ts";
import { quoteName } from "../../../evaluator/base/quote.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isList } from "../../../evaluator/values/lists.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import type { Completion, PromptContext } from "../../shared/protocol/prompt.ts";
import { unescapeString } from "../../shared/selectors/parse.ts";
import type { Binding, Selector } from "../../shared/selectors/selector.ts";
import { GLOBALS, isText } from "../../shared/text/names.ts";
import type { Scope } from "../../target/scope.ts";
import { shortMessage } from "../failures/report.ts";
import { argumentsAt } from "./arguments.ts";
import { type TypingContext, typingContext } from "./context.ts";
import { bindingsInScope, Prompt } from "./resolve.ts";

const MAX_CANDIDATES = 200;

/** Names that start as typed or, failing that, start so in any case. */
function matchingNames(names: readonly Bytes[], typed: string): string[] {
  const start = encode(typed.startsWith('"') ? unescapeString(typed.replace(/^"((?:[^"\\]|\\.)*).*$/s, "$1")) : typed);
  const exact = names.filter((name) => name.startsWith(start));
  const found = exact.length > 0 ? exact : names.filter((name) => name.toLowerCase().startsWith(start.toLowerCase()));
  return found.filter(isText).map((name) => decode(quoteName(name)));
}

function matchingIndices(length: number, typed: string): string[] {
  const digits = /^\[?(\d*)\]?$/.exec(typed)?.[1];
  const found: string[] = [];
  for (let index = 0; digits !== undefined && index < length; index++) {
    if (String(index).startsWith(digits)) found.push(`[${index}]`);
  }
  return found;
}

function matchingChildren(scope: Scope, parent: Value | NixError, typed: string): string[] {
  if (parent instanceof Attrs) return matchingNames(parent.names(scope.evaluator.symbols), typed);
  return !(parent instanceof NixError) && isList(parent) ? matchingIndices(parent.length, typed) : [];
}

interface Request {
  readonly before: string;
  readonly prompt: Prompt;
  readonly applying: Selector | undefined;
}

/** The candidates, or why there are none. */
type Found = string[] | { readonly failure: string };

function selectorOf(prompt: Prompt, source: string): Selector | undefined {
  const resolved = source === "" ? undefined : prompt.resolve(source);
  return resolved?.kind === "mistake" ? undefined : resolved?.selector;
}

function childrenOf(prompt: Prompt, subject: string, typed: string): Found {
  const resolved = prompt.resolve(subject);
  if (resolved.kind === "mistake") return { failure: resolved.message };
  const value = attempt(() => prompt.scope.valueAt(resolved.selector));
  return value instanceof NixError
    ? { failure: shortMessage(prompt.scope.evaluator, value) }
    : matchingChildren(prompt.scope, value, typed);
}

function matchingArguments(scope: Scope, { start, braces }: TypingContext, request: Request): string[] | undefined {
  const { before, prompt, applying } = request;
  if (!braces && before.trim() !== "") return undefined;
  const isWholeArgument = !braces || (braces.depth === 1 && braces.callee === "");
  const callee = isWholeArgument ? applying : selectorOf(prompt, braces.callee);
  const names = callee ? argumentsAt(scope, callee).map(({ name }) => name) : [];
  if (names.length === 0) return undefined;
  const given = new Set(before.match(/[\w'-]+(?=\s*=[^=])/g));
  const left = names.filter((name) => !given.has(name)).map(encode);
  return matchingNames(left, before.slice(start)).map((name) => `${braces ? "" : "{ "}${name} = `);
}

function candidatesFor(scope: Scope, context: TypingContext, request: Request): Found {
  const { before, prompt, applying } = request;
  const typed = before.slice(context.start);
  if (context.subject !== undefined) {
    return context.subject !== "" && before[context.start - 1] === "."
      ? childrenOf(prompt, context.subject, typed)
      : [];
  }
  const argumentNames = matchingArguments(scope, context, request);
  if (argumentNames) return argumentNames;
  // A quoted name or an index can start a path, but is no variable.
  const startsPath = context.start === 0 && applying === undefined;
  if (!startsPath && typed.startsWith('"')) return [];
  const [first, ...around] = prompt.sets();
  const sets = [first, ...around.filter((set) => set instanceof Attrs)];
  const inSets = sets
    .flatMap((set) => matchingChildren(scope, set, typed))
    .filter((name) => startsPath || /^\w/.test(name));
  const ofFlake = prompt.context.frame === undefined && scope.flake() ? ["inputs", "self"] : [];
  const variables = [...bindingsInScope(scope, prompt.bindings).map(({ name }) => name), ...ofFlake, ...GLOBALS];
  const all = [...new Set([...inSets, ...variables.filter((name) => name.startsWith(typed))])];
  return all.length === 0 && first instanceof NixError ? { failure: shortMessage(scope.evaluator, first) } : all;
}

function commonStart(candidates: readonly string[]): string {
  return candidates.reduce((common, candidate) => {
    let length = 0;
    while (length < common.length && common[length] === candidate[length]) length++;
    return length === common.length ? common : common.slice(0, length).replace(/[\ud800-\udbff]$/, "");
  }, candidates[0] ?? "");
}

/** Completes the name or index that ends at `cursor`. With `applying`, the text is that function's argument. */
export function complete(
  scope: Scope,
  text: string,
  cursor: number,
  bindings: readonly Binding[],
  applying?: Selector,
  where: PromptContext = {},
): Completion {
  const before = text.slice(0, cursor);
  const context = typingContext(before);
  const found = candidatesFor(scope, context, { before, prompt: new Prompt(scope, bindings, where), applying });
  const all = Array.isArray(found) ? found : [];
  const typed = before.slice(context.start);
  const common = commonStart(all);
  const closesQuote = all.length === 1 && typed.startsWith('"') && text[cursor] === '"';
  return {
    start: context.start,
    end: closesQuote ? cursor + 1 : cursor,
    candidates: all.slice(0, MAX_CANDIDATES),
    total: all.length,
    common: all.length === 1 || common.length >= typed.length ? common : typed,
    ...(Array.isArray(found) ? {} : found),
  };
}
