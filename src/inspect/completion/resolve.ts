// Decides what a line typed at `:` means: a binding, a path from the root, or any other expression.

import { decode, encode } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { suggestion } from "../../../evaluator/errors/suggestions.ts";
import { isCallable } from "../../../evaluator/values/callable.ts";
import type { Mistake, Resolution } from "../../shared/protocol/prompt.ts";
import { expressionOf } from "../../shared/selectors/expression.ts";
import { parsePath } from "../../shared/selectors/parse.ts";
import {
  attrStep,
  type Binding,
  childSelector,
  ROOT,
  type Selector,
  type Step,
} from "../../shared/selectors/selector.ts";
import { isIdentifier } from "../../shared/text/names.ts";
import type { Scope } from "../../target/scope.ts";
import { locate } from "../modules/locate.ts";
import { errorSummary } from "../values/messages.ts";
import { attribute } from "../values/read.ts";

const COMPONENTS = /"(?:[^"\\]|\\.)*"|[^.]+/gs;
const PLAIN_COMPONENT = /^(?:[\w'-]+|\[\d+\]|"(?:[^"\\$]|\\.|\$(?!\{))*")$/s;

/** The way from the root to what `pkgs` means, where the root is nixpkgs or its flake. */
function stepsToPkgs(scope: Scope): Step[] | undefined {
  const ev = scope.evaluator;
  const root = scope.rootAttrs();
  const has = (name: string): boolean => root?.lookUp(ev.symbols, name) !== undefined;
  if (has("pkgs")) return has("stdenv") && has("callPackage") ? [] : undefined;
  const isFlake = has("legacyPackages") && attribute(ev, attribute(ev, root, "legacyPackages"), ev.host.system);
  return isFlake ? [attrStep("legacyPackages"), attrStep(ev.host.system)] : undefined;
}

/** The user's bindings, after those that the target brings. */
export function bindingsInScope(scope: Scope, bindings: readonly Binding[]): readonly Binding[] {
  if (!stepsToPkgs(scope)?.length) return bindings;
  return [{ name: "pkgs", text: `legacyPackages.${scope.evaluator.host.system}` }, ...bindings];
}

function mistake(error: NixError, offset: number): Mistake {
  const hint = suggestion(error);
  return { kind: "mistake", message: errorSummary(error) + (hint ? `. ${decode(hint)}` : ""), offset };
}

/** A failure is a mistake if it happens in the typed text. One from further away opens as an error, with its trace. */
function checked(scope: Scope, selector: Selector, text: string, start: number): Mistake | undefined {
  const error = attempt(() => scope.valueAt(selector));
  if (!(error instanceof NixError)) return undefined;
  const at = scope.evaluator.sources.locate(error.position);
  const source = encode(text.trim());
  if (at === null || at.file.isFile || at.file.slice(0, at.file.bytes.length) !== source) return undefined;
  const [, name] = /^undefined variable '(.*)'$/.exec(error.message) ?? [];
  if (name) error.misspelling = { name, candidates: () => scope.rootAttrs()?.names(scope.evaluator.symbols) ?? [] };
  return mistake(error, start + text.search(/\S|$/) + decode(source.slice(0, at.offset)).length);
}

function resolveExpression(scope: Scope, text: string, bindings: readonly Binding[], start = 0): Resolution {
  const selector = { origin: expressionOf(text, bindingsInScope(scope, bindings)), steps: [] };
  return checked(scope, selector, text, start) ?? { kind: "expression", selector };
}

/** What the steps of a typed path mean, given its first name. */
function pathSelector(scope: Scope, steps: readonly Step[], bindings: readonly Binding[]): Selector {
  const [first, ...rest] = steps;
  if (first.kind !== "attr") return { steps };
  if (bindings.some(({ name }) => name === first.name)) {
    return { origin: expressionOf(first.name, bindingsInScope(scope, bindings)), steps: rest };
  }
  const toPkgs = first.name === "pkgs" ? stepsToPkgs(scope) : undefined;
  if (toPkgs) return { steps: [...toPkgs, ...rest] };
  const inConfig = [attrStep("config"), first];
  const isSetting = scope.nearest({ steps: [first] }).steps.length === 0 && locate(scope, { steps: inConfig });
  return { steps: isSetting && scope.nearest({ steps: inConfig }).steps.length === 2 ? [...inConfig, ...rest] : steps };
}

/** Undefined when the text is better read as an expression. */
export function resolvePath(scope: Scope, typed: string, bindings: readonly Binding[]): Resolution | undefined {
  const text = typed.trim();
  const parsed = parsePath(text);
  if ("error" in parsed) return undefined;
  const wanted = pathSelector(scope, parsed.steps, bindings);
  const found = scope.nearest(wanted);
  const missing = wanted.steps.length - found.steps.length;
  if (missing === 0) return { kind: found.origin ? "expression" : "path", selector: found };
  const components = [...text.matchAll(COMPONENTS)];
  if (missing === parsed.steps.length || !components.every(([part]) => PLAIN_COMPONENT.test(part))) return undefined;
  const error = attempt(() => scope.lazyAt(wanted));
  const offset = typed.indexOf(text) + (components.at(-missing)?.index ?? 0);
  return error instanceof NixError ? mistake(error, offset) : undefined;
}

function resolveBinding(
  scope: Scope,
  name: string,
  rest: string,
  start: number,
  bindings: readonly Binding[],
): Resolution {
  const text = rest.replace(/;\s*$/, "");
  const resolved = resolveExpression(scope, text, bindings, start);
  if (resolved.kind === "mistake") return resolved;
  const binding = { name, text: text.trim() };
  const origin = expressionOf(name, bindingsInScope(scope, [...bindings, binding]));
  return { kind: "binding", binding, selector: { origin, steps: [] } };
}

export function resolveInput(scope: Scope, text: string, bindings: readonly Binding[]): Resolution {
  if (text.trim() === "") return { kind: "path", selector: ROOT };
  const assigned = /^\s*([\w'-]+)\s*=(?!=)/.exec(text);
  if (assigned && isIdentifier(assigned[1])) {
    return resolveBinding(scope, assigned[1], text.slice(assigned[0].length), assigned[0].length, bindings);
  }
  return resolvePath(scope, text, bindings) ?? resolveExpression(scope, text, bindings);
}

/** Applies the function at `fn` to typed text. A call that fails at once is a mistake, so the text can be mended. */
export function resolveArgument(scope: Scope, fn: Selector, text: string, bindings: readonly Binding[]): Resolution {
  const callee = attempt(() => scope.valueAt(fn));
  if (callee instanceof NixError) return mistake(callee, 0);
  if (!isCallable(callee)) return { kind: "mistake", message: "this value is no function", offset: 0 };
  if (text.trim() === "") return { kind: "mistake", message: "type the argument, such as { }", offset: 0 };
  const argument = expressionOf(text, bindingsInScope(scope, bindings));
  const selector = childSelector(fn, { kind: "apply", argument });
  const inText = checked(scope, { origin: argument, steps: [] }, text, 0) ?? checked(scope, selector, text, 0);
  if (inText) return inText;
  const result = attempt(() => scope.valueAt(selector));
  return result instanceof NixError ? mistake(result, 0) : { kind: "expression", selector };
}
