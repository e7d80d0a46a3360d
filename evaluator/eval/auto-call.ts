import { Sym } from "../base/symbols.ts";
import { NixError } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs, AttrsBuilder } from "../values/attrs.ts";
import { Closure } from "../values/functions.ts";
import { force } from "../values/thunk.ts";
import type { Value } from "../values/value.ts";
import { call } from "./call.ts";

/** Calls a function with a set pattern on those of `args` that it takes, as Nix does with `--arg`. Anything else stays. */
export function autoCall(ev: Evaluator, value: Value, args: Attrs): Value {
  const functor = value instanceof Attrs ? value.get(Sym.__functor) : undefined;
  if (functor !== undefined) return autoCall(ev, call(ev, force(functor), value), args);
  const pattern = value instanceof Closure ? value.lambda.pattern : null;
  if (pattern === null) return value;
  if (pattern.hasEllipsis) return call(ev, value, args);
  const taken = new AttrsBuilder();
  for (const { id, hasDefault, position } of pattern.formals) {
    const given = args.get(id);
    if (given !== undefined) taken.add(id, given);
    else if (!hasDefault) {
      const name = ev.symbols.name(id);
      const advice = `Give it with '--arg ${name} EXPR' or '--argstr ${name} TEXT'.`;
      throw new NixError(
        `cannot evaluate a function that has an argument without a value ('${name}')\n${advice}`,
        position,
      );
    }
  }
  return call(ev, value, taken.finish());
}
