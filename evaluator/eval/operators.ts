/** The operators that are not calls of a builtin. */
import { located, NixError } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { Binary, Kind, type Node, Unary } from "../syntax/tree.ts";
import { Attrs } from "../values/attrs.ts";
import { describeType, typeError } from "../values/expect.ts";
import type { Env } from "../values/functions.ts";
import { appendLists, isList, type List } from "../values/lists.ts";
import { add } from "../values/numbers.ts";
import { ContextCollector, ContextString } from "../values/strings.ts";
import { update } from "../values/update.ts";
import { isInt, NixFloat, NixPath, type Value } from "../values/value.ts";
import { Coerce, coerceToText } from "./coerce.ts";
import { test } from "./control.ts";
import { areEqual } from "./equality.ts";
import { appendToPath } from "./interpolation.ts";
import { type Code, type Site, site } from "./site.ts";
import type { Unit } from "./unit.ts";

export function compileNot(unit: Unit, node: Node): Code {
  const operand = site(unit, unit.words[node + Unary.Operand]);
  return (env) => !test(operand, env);
}

export function compileBinary(unit: Unit, node: Node): Code {
  const { ev, words } = unit;
  const left = site(unit, words[node + Binary.Left]);
  const right = site(unit, words[node + Binary.Right]);
  switch (words[node] as Kind) {
    case Kind.Equal:
      return (env) => areEqual(ev, left.evaluate(env), right.evaluate(env));
    case Kind.NotEqual:
      return (env) => !areEqual(ev, left.evaluate(env), right.evaluate(env));
    case Kind.And:
      return (env) => test(left, env) && test(right, env);
    case Kind.Or:
      return (env) => test(left, env) || test(right, env);
    case Kind.Implies:
      return (env) => !test(left, env) || test(right, env);
    case Kind.Update:
      return (env) => update(attrsOperand(left, env), attrsOperand(right, env));
    case Kind.Concat:
      return (env) => {
        const first = left.evaluate(env);
        const second = right.evaluate(env);
        return appendLists(listOperand(left, first), listOperand(right, second));
      };
    default:
      return (env) => {
        try {
          return plus(ev, left.evaluate(env), right, env);
        } catch (error) {
          throw located(error, unit.position(node));
        }
      };
  }
}

function attrsOperand(operand: Site, env: Env): Attrs {
  const value = operand.evaluate(env);
  if (value instanceof Attrs) return value;
  throw located(typeError(operand.unit.ev, "set", value), operand.position);
}

function listOperand(operand: Site, value: Value): List {
  if (isList(value)) return value;
  throw located(typeError(operand.unit.ev, "list", value), operand.position);
}

/** The left operand decides what `+` means, and is coerced before the right one is evaluated. */
function plus(ev: Evaluator, first: Value, right: Site, env: Env): Value {
  if (isInt(first) || first instanceof NixFloat) {
    const second = right.evaluate(env);
    if (isInt(second) || second instanceof NixFloat) return add(ev, first, second);
    throw new NixError(`cannot add ${describeType(second)} to ${describeType(first)}`);
  }
  if (first instanceof NixPath) return appendToPath(ev, first.path, [right], env);
  const collector = new ContextCollector();
  const mode = typeof first === "string" || first instanceof ContextString ? Coerce.Interpolate : Coerce.Plain;
  const start = coerceToText(ev, first, collector, mode);
  return collector.finish(start + coerceToText(ev, right.evaluate(env), collector, mode));
}
