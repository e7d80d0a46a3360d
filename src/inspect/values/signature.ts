// What a callable value takes, seen through `__functor` wrappers and nixpkgs' `__functionArgs`.

import type { Position } from "../../../evaluator/base/sources.ts";
import { Sym } from "../../../evaluator/base/symbols.ts";
import { call } from "../../../evaluator/eval/call.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { Builtin, Closure, isFunction, type Lambda, type NixFunction } from "../../../evaluator/values/functions.ts";
import { defer, force } from "../../../evaluator/values/thunk.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import { readable } from "../../shared/text/escape.ts";
import { attribute, tryForce } from "./read.ts";

const MAX_WRAPPERS = 8;

export interface NamedArgument {
  readonly name: string;
  readonly optional: boolean;
  /** Where the set pattern names it. */
  readonly position: Position;
}

/** One curried parameter: a name, or a set pattern. */
type Parameter = string | { readonly names: readonly NamedArgument[]; readonly hasEllipsis: boolean };

export interface Signature {
  /** The function inside the wrappers. */
  readonly target: NixFunction;
  readonly parameters: readonly Parameter[];
}

function lambdaParameters(ev: Evaluator, first: Lambda): Parameter[] {
  const parameters: Parameter[] = [];
  for (let lambda: Lambda | null = first; lambda !== null; lambda = lambda.inner) {
    const { pattern, parameter } = lambda;
    const names = pattern?.formals.map(({ id, hasDefault, position }) => ({
      name: ev.symbols.name(id),
      optional: hasDefault,
      position,
    }));
    parameters.push(pattern && names ? { names, hasEllipsis: pattern.hasEllipsis } : (parameter ?? "_"));
  }
  return parameters;
}

function parametersOf(ev: Evaluator, fn: NixFunction): Parameter[] {
  if (fn instanceof Closure) return lambdaParameters(ev, fn.lambda);
  const remaining = fn instanceof Builtin ? fn.parameters : fn.builtin.parameters.slice(fn.args.length);
  return remaining.map(({ name }) => name);
}

function declaredArguments(ev: Evaluator, wrapper: Attrs): NamedArgument[] | undefined {
  const declared = attribute(ev, wrapper, "__functionArgs");
  if (!(declared instanceof Attrs) || declared.size === 0) return undefined;
  const names = declared.entries(ev.symbols).map(([name, optional]) => ({
    name: readable(name),
    optional: tryForce(optional) === true,
    position: declared.positionOf(ev.symbols.intern(name)) ?? 0,
  }));
  return names.sort((a, b) => a.position - b.position);
}

export function signatureOf(ev: Evaluator, callable: Value): Signature | undefined {
  let value: Value | undefined = callable;
  let declared: NamedArgument[] | undefined;
  for (let depth = 0; value instanceof Attrs && depth < MAX_WRAPPERS; depth++) {
    const wrapper: Attrs = value;
    const functor = wrapper.get(Sym.__functor);
    if (functor === undefined) return undefined;
    declared ??= declaredArguments(ev, wrapper);
    value = tryForce(defer(() => call(ev, force(functor), wrapper)));
  }
  if (value === undefined || !isFunction(value)) return undefined;
  const parameters = parametersOf(ev, value);
  if (declared) parameters[0] = { names: declared, hasEllipsis: false };
  return { target: value, parameters };
}

function showParameter(parameter: Parameter): string {
  if (typeof parameter === "string") return parameter;
  const names = parameter.names.map(({ name, optional }) => (optional ? `${name}?` : name));
  const all = parameter.hasEllipsis ? [...names, "..."] : names;
  return all.length === 0 ? "{ }" : `{ ${all.join(", ")} }`;
}

export const showSignature = ({ parameters }: Signature): string => `${parameters.map(showParameter).join(": ")}: …`;

/** The names of the first parameter, if it is a set pattern. */
export function namedArguments(signature: Signature | undefined): readonly NamedArgument[] {
  const first = signature?.parameters[0];
  return typeof first === "object" ? first.names : [];
}
