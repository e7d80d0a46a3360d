/** `if`, `assert` and `with`. */
import { CatchableError, located, traced } from "../errors/error.ts";
import { Assert, Binary, If, Kind, type Node, Variable, With } from "../syntax/tree.ts";
import { expectAttrs, typeError } from "../values/expect.ts";
import { Env } from "../values/functions.ts";
import { force } from "../values/thunk.ts";
import { explainInequality } from "./inequality.ts";
import { type Code, type Site, site } from "./site.ts";
import type { Unit } from "./unit.ts";

/** Evaluates a site that must be a Boolean. */
export function test(condition: Site, env: Env): boolean {
  const value = condition.evaluate(env);
  if (value === true || value === false) return value;
  throw located(typeError(condition.unit.ev, "bool", value), condition.position);
}

export function compileIf(unit: Unit, node: Node): Code {
  const { words } = unit;
  const condition = site(unit, words[node + If.Condition]);
  const consequent = site(unit, words[node + If.Then]);
  const alternative = site(unit, words[node + If.Else]);
  return (env) => (test(condition, env) ? consequent : alternative).evaluate(env);
}

export function compileAssert(unit: Unit, node: Node): Code {
  const condition = site(unit, unit.words[node + Assert.Condition]);
  const body = site(unit, unit.words[node + Assert.Body]);
  return (env) => {
    if (!test(condition, env)) throw assertionError(unit, node, env);
    return body.evaluate(env);
  };
}

/** For `assert a == b`, Nix says where the two differ. */
function assertionError(unit: Unit, node: Node, env: Env): unknown {
  const { ev, words, source } = unit;
  const condition = words[node + Assert.Condition];
  const text = source.slice(words[node + Assert.Start], words[node + Assert.End]).replace(/[ \t\r]*\n[ \t\r\n]*/g, " ");
  const operand = (field: Binary): Site => site(unit, words[condition + field]);
  const difference =
    words[condition] === Kind.Equal
      ? explainInequality(ev, operand(Binary.Left).evaluate(env), operand(Binary.Right).evaluate(env))
      : null;
  if (difference === null) return new CatchableError(`assertion '${text}' failed`, unit.position(node));
  return traced(
    new CatchableError(difference),
    `while evaluating the condition of the assertion '${text}'`,
    unit.position(node),
  );
}

export function compileWith(unit: Unit, node: Node): Code {
  const scope = site(unit, unit.words[node + With.Scope]);
  const body = site(unit, unit.words[node + With.Body]);
  return (env) => body.evaluate(new Env(env, scope.delay(env)));
}

/** A variable that only a `with` can bind. The innermost is asked first, and each is forced only when it is asked. */
export function compileWithVariable(unit: Unit, node: Node): Code {
  const { ev, words } = unit;
  const id = unit.symbol(words[node + Variable.Name]);
  return (env) => {
    let scope = env;
    let depth = words[node + Variable.Depth];
    for (let enclosing = words[node + Variable.Slot]; enclosing !== 0; enclosing = words[enclosing + With.Outer]) {
      for (; depth > 0; depth--) scope = scope.up;
      const value = expectAttrs(ev, scope.value).get(id);
      if (value !== undefined) return force(value);
      depth = words[enclosing + With.OuterDepth];
    }
    throw unit.undefinedVariable(node);
  };
}
