import { type Bytes, decode, encode } from "../../../evaluator/base/bytes.ts";
import { quoteName } from "../../../evaluator/base/quote.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isList } from "../../../evaluator/values/lists.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import type { Completion } from "../../shared/protocol/prompt.ts";
import { unescapeString } from "../../shared/selectors/parse.ts";
import type { Binding, Selector } from "../../shared/selectors/selector.ts";
import { GLOBALS, isText } from "../../shared/text/names.ts";
import type { Scope } from "../../target/scope.ts";
import { argumentsAt } from "./arguments.ts";
import { type TypingContext, typingContext } from "./context.ts";
import { bindingsInScope, resolveInput } from "./resolve.ts";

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

function selectorOf(scope: Scope, source: string, bindings: readonly Binding[]): Selector | undefined {
  const resolved = source === "" ? undefined : resolveInput(scope, source, bindings);
  return resolved?.kind === "mistake" ? undefined : resolved?.selector;
}

interface Request {
  readonly before: string;
  readonly bindings: readonly Binding[];
  readonly applying: Selector | undefined;
}

function matchingArguments(scope: Scope, { start, braces }: TypingContext, request: Request): string[] | undefined {
  const { before, bindings, applying } = request;
  if (!braces && before.trim() !== "") return undefined;
  const isWholeArgument = !braces || (braces.depth === 1 && braces.callee === "");
  const callee = isWholeArgument ? applying : selectorOf(scope, braces.callee, bindings);
  const names = callee ? argumentsAt(scope, callee).map(({ name }) => name) : [];
  if (names.length === 0) return undefined;
  const given = new Set(before.match(/[\w'-]+(?=\s*=[^=])/g));
  const left = names.filter((name) => !given.has(name)).map(encode);
  return matchingNames(left, before.slice(start)).map((name) => `${braces ? "" : "{ "}${name} = `);
}

function candidatesFor(scope: Scope, context: TypingContext, request: Request): string[] {
  const typed = request.before.slice(context.start);
  if (context.subject !== undefined) {
    const selector = request.before[context.start - 1] === "." && selectorOf(scope, context.subject, request.bindings);
    return selector
      ? matchingChildren(
          scope,
          attempt(() => scope.valueAt(selector)),
          typed,
        )
      : [];
  }
  const argumentNames = matchingArguments(scope, context, request);
  if (argumentNames) return argumentNames;
  // A quoted name or an index can start a path, but is no variable.
  const startsPath = context.start === 0 && request.applying === undefined;
  if (!startsPath && typed.startsWith('"')) return [];
  const inRoot = matchingChildren(
    scope,
    attempt(() => force(scope.opened.root)),
    typed,
  );
  const variables = [...bindingsInScope(scope, request.bindings).map(({ name }) => name), ...GLOBALS];
  const others = variables.filter((name) => name.startsWith(typed));
  return [...new Set([...inRoot.filter((name) => startsPath || /^\w/.test(name)), ...others])];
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
): Completion {
  const before = text.slice(0, cursor);
  const context = typingContext(before);
  const all = candidatesFor(scope, context, { before, bindings, applying });
  const typed = before.slice(context.start);
  const common = commonStart(all);
  const closesQuote = all.length === 1 && typed.startsWith('"') && text[cursor] === '"';
  return {
    start: context.start,
    end: closesQuote ? cursor + 1 : cursor,
    candidates: all.slice(0, MAX_CANDIDATES),
    total: all.length,
    common: all.length === 1 || common.length >= typed.length ? common : typed,
  };
}
