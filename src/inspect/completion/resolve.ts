// Decides what a line typed at `:` means: a binding, a path from the root, or any other expression.

import { decode, encode } from "../../../evaluator/base/bytes.ts";
import { once } from "../../../evaluator/base/once.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { suggestion } from "../../../evaluator/errors/suggestions.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isCallable } from "../../../evaluator/values/callable.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import type { Mistake, PromptContext, Resolution } from "../../shared/protocol/prompt.ts";
import { expressionOf, inlineBindings } from "../../shared/selectors/expression.ts";
import { expressionForm } from "../../shared/selectors/format.ts";
import { parsePath } from "../../shared/selectors/parse.ts";
import {
  attrStep,
  type Binding,
  childSelector,
  type Expression,
  ROOT,
  type Selector,
  type Step,
} from "../../shared/selectors/selector.ts";
import { isGlobal, isIdentifier } from "../../shared/text/names.ts";
import type { Scope } from "../../target/scope.ts";
import { hasInputsRow } from "../flakes/outputs.ts";
import { errorSummary } from "../values/messages.ts";
import { attribute } from "../values/read.ts";
import { surroundings } from "./surroundings.ts";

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

const undefinedIn = (result: Value | NixError): string | undefined =>
  result instanceof NixError ? /^undefined variable '(.*)'$/.exec(result.message)?.[1] : undefined;

function mistake(error: NixError, offset: number): Mistake {
  const hint = suggestion(error);
  return { kind: "mistake", message: errorSummary(error) + (hint ? `. ${decode(hint)}` : ""), offset };
}

/** A line at the prompt, and all that gives it its meaning. */
export class Prompt {
  /** Worked out only when the root lacks a name. */
  readonly surroundings = once((): Selector[] =>
    this.context.frame === undefined ? surroundings(this.scope, this.context) : [],
  );

  constructor(
    readonly scope: Scope,
    readonly bindings: readonly Binding[],
    readonly context: PromptContext,
  ) {}

  /** The sets whose attributes are variables: a frame's, or the root and then its surroundings. */
  sets(): (Value | NixError)[] {
    const { scope, context } = this;
    const { frame } = context;
    if (frame !== undefined) return [attempt(() => scope.frameVariables?.(scope, frame) ?? null)];
    return [ROOT, ...this.surroundings()].map((selector) => attempt(() => scope.valueAt(selector)));
  }

  private expressionOf(text: string, borrowed: readonly Binding[] = []): Expression {
    const { frame } = this.context;
    const bindings = frame === undefined ? bindingsInScope(this.scope, this.bindings) : this.bindings;
    return expressionOf(text, [...borrowed, ...bindings], frame);
  }

  /** A binding for a name that only the surroundings have, so that the selector means the same from anywhere. */
  private borrow(name: string): Binding | undefined {
    const selectors = this.surroundings().map((base) => childSelector(base, attrStep(name)));
    const found = selectors.find((selector) => this.scope.nearest(selector).steps.length === selector.steps.length);
    const written = found && expressionForm(found, "nix");
    return written && "text" in written ? { name, text: written.text } : undefined;
  }

  /** A failure is a mistake if it happens in the typed text. One from further away opens as an error, with its trace. */
  checked(selector: Selector, text: string, start: number): Mistake | undefined {
    const { sources, symbols } = this.scope.evaluator;
    const error = attempt(() => this.scope.valueAt(selector));
    if (!(error instanceof NixError)) return undefined;
    const at = sources.locate(error.position);
    const source = encode(text.trim());
    if (at === null || at.file.isFile || at.file.slice(0, at.file.bytes.length) !== source) return undefined;
    const name = undefinedIn(error);
    if (name)
      error.misspelling = {
        name,
        candidates: () => this.sets().flatMap((set) => (set instanceof Attrs ? set.names(symbols) : [])),
      };
    return mistake(error, start + text.search(/\S|$/) + decode(source.slice(0, at.offset)).length);
  }

  /** Borrows the names that turn out to be undefined, one by one. */
  expression(text: string): { origin: Expression; borrowed: Binding[] } {
    for (const borrowed: Binding[] = []; ; ) {
      const origin = this.expressionOf(text, borrowed);
      const name = undefinedIn(attempt(() => this.scope.valueAt({ origin, steps: [] })));
      const binding = name === undefined || borrowed.some((each) => each.name === name) ? undefined : this.borrow(name);
      if (binding === undefined) return { origin, borrowed };
      borrowed.push(binding);
    }
  }

  /** What the steps of a typed path may mean, the best first. */
  private *readings(steps: readonly Step[]): Generator<Selector> {
    const [first, ...rest] = steps;
    const name = first.kind === "attr" ? first.name : "";
    const isInFrame = this.context.frame !== undefined;
    const hasNoRow = this.scope.flakeVariable(name) !== undefined && !(name === "inputs" && hasInputsRow(this.scope));
    if (this.bindings.some((binding) => binding.name === name) || (isInFrame ? isIdentifier(name) : hasNoRow)) {
      yield { origin: this.expressionOf(name), steps: rest };
    } else if (!isInFrame) {
      const toPkgs = name === "pkgs" ? stepsToPkgs(this.scope) : undefined;
      yield { steps: toPkgs ? [...toPkgs, ...rest] : steps };
      // A number, or a name of Nix's own, means itself wherever the cursor is.
      if (first.kind !== "attr" || isGlobal(name)) return;
      for (const base of this.surroundings()) yield { ...base, steps: [...base.steps, ...steps] };
    }
  }

  /** Undefined when the text is better read as an expression. */
  path(typed: string): Resolution | undefined {
    const text = typed.trim();
    const parsed = parsePath(text);
    if ("error" in parsed) return undefined;
    let best: { wanted: Selector; missing: number } | undefined;
    for (const wanted of this.readings(parsed.steps)) {
      if (
        wanted.origin?.frame !== undefined &&
        undefinedIn(attempt(() => this.scope.valueAt({ ...wanted, steps: [] })))
      )
        continue;
      const found = this.scope.nearest(wanted);
      const missing = wanted.steps.length - found.steps.length;
      const isOwnTree =
        found.origin !== undefined &&
        found.origin !== this.context.top?.origin &&
        found.origin !== this.context.cursor?.origin;
      if (missing === 0) return { kind: isOwnTree ? "expression" : "path", selector: found };
      if (missing < (best?.missing ?? parsed.steps.length)) best = { wanted, missing };
    }
    const components = [...text.matchAll(COMPONENTS)];
    if (best === undefined || !components.every(([part]) => PLAIN_COMPONENT.test(part))) return undefined;
    const { wanted, missing } = best;
    const error = attempt(() => this.scope.lazyAt(wanted));
    const offset = typed.indexOf(text) + (components.at(-missing)?.index ?? 0);
    return error instanceof NixError ? mistake(error, offset) : undefined;
  }

  private binding(name: string, rest: string, start: number): Resolution {
    const typed = rest.replace(/;\s*$/, "");
    const { origin, borrowed } = this.expression(typed);
    const found = this.checked({ origin, steps: [] }, typed, start);
    if (found) return found;
    const { frame } = this.context;
    const text = inlineBindings({ text: typed.trim(), bindings: borrowed });
    const binding = { name, text, ...(frame === undefined ? {} : { frame }) };
    const bound = expressionOf(name, bindingsInScope(this.scope, [...this.bindings, binding]));
    return { kind: "binding", binding, selector: { origin: bound, steps: [] } };
  }

  resolve(text: string): Resolution {
    if (text.trim() === "") return { kind: "path", selector: ROOT };
    const assigned = /^\s*([\w'-]+)\s*=(?!=)/.exec(text);
    if (assigned && isIdentifier(assigned[1]))
      return this.binding(assigned[1], text.slice(assigned[0].length), assigned[0].length);
    const path = this.path(text);
    if (path) return path;
    const selector = { origin: this.expression(text).origin, steps: [] };
    return this.checked(selector, text, 0) ?? { kind: "expression", selector };
  }
}

export const resolvePath = (scope: Scope, text: string, bindings: readonly Binding[]): Resolution | undefined =>
  new Prompt(scope, bindings, {}).path(text);

export const resolveInput = (
  scope: Scope,
  text: string,
  bindings: readonly Binding[],
  context: PromptContext = {},
): Resolution => new Prompt(scope, bindings, context).resolve(text);

/** Applies the function at `fn` to typed text. A call that fails at once is a mistake, so the text can be mended. */
export function resolveArgument(
  scope: Scope,
  fn: Selector,
  text: string,
  bindings: readonly Binding[],
  context: PromptContext = {},
): Resolution {
  const callee = attempt(() => scope.valueAt(fn));
  if (callee instanceof NixError) return mistake(callee, 0);
  if (!isCallable(callee)) return { kind: "mistake", message: "this value is no function", offset: 0 };
  if (text.trim() === "") return { kind: "mistake", message: "type the argument, such as { }", offset: 0 };
  const prompt = new Prompt(scope, bindings, context);
  const argument = prompt.expression(text).origin;
  const selector = childSelector(fn, { kind: "apply", argument });
  const inText = prompt.checked({ origin: argument, steps: [] }, text, 0) ?? prompt.checked(selector, text, 0);
  if (inText) return inText;
  const result = attempt(() => scope.valueAt(selector));
  return result instanceof NixError ? mistake(result, 0) : { kind: "expression", selector };
}
