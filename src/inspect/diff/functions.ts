// Two functions are equal when they have the same source and the variables that they use from outside are equal.
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { Builtin, Closure, type NixFunction } from "../../../evaluator/values/functions.ts";
import type { Lazy } from "../../../evaluator/values/value.ts";
import { readable } from "../../shared/text/escape.ts";
import { looksLikeDerivation, tryForce } from "../values/read.ts";
import { ForeignFunction } from "./foreign.ts";
import { agree, both, type Manner, type Pair, type Parts, SAME, type Sides, type Verdict } from "./pair.ts";

/** A function that uses `pkgs`, `lib` or `config` uses a speck of it, and would differ whenever anything does. */
const MAX_CAPTURED_SET = 30;
/** Through what functions capture, everything in nixpkgs reaches everything else. */
const CAPTURED_LEVELS = 3;

export function sourceOf(fn: NixFunction): string {
  if (fn instanceof ForeignFunction) return fn.source;
  if (fn instanceof Closure) return readable(fn.lambda.text());
  return fn instanceof Builtin ? `builtins.${fn.name}` : `builtins.${fn.builtin.name}${" …".repeat(fn.args.length)}`;
}

export function capturedBy(fn: NixFunction): Map<string, Lazy> {
  if (fn instanceof ForeignFunction) return fn.captured();
  if (fn instanceof Closure) return new Map(fn.lambda.captures(fn.env));
  return new Map(fn instanceof Builtin ? [] : fn.args.map((arg, at) => [fn.builtin.parameters[at].name, arg]));
}

function capturedParts(ev: Evaluator, functions: Sides<NixFunction>, manner: Manner): Parts {
  const isLarge = (lazy: Lazy | undefined): boolean => {
    const value = tryForce(lazy);
    return value instanceof Attrs && !looksLikeDerivation(ev, value) && value.size > MAX_CAPTURED_SET;
  };
  const captured = both(functions, capturedBy);
  const pairs = [...captured[0].keys()]
    .map((name): Pair => ({ label: `«${name}»`, values: both(captured, (side) => side.get(name)), manner }))
    .filter(({ values }) => !agree(values) && !values.includes(undefined) && !values.every(isLarge));
  return { pairs, same: 0 };
}

export function functionVerdict(ev: Evaluator, functions: Sides<NixFunction>, manner: Manner): Verdict {
  const texts = both(functions, sourceOf);
  if (agree(texts)) {
    const inside = { ...manner, reach: manner.reach ?? CAPTURED_LEVELS };
    return manner.inConfig ? SAME : { change: "depends", parts: () => capturedParts(ev, functions, inside) };
  }
  const isShort = texts.every((text) => text.length <= 60 && !text.includes("\n"));
  return isShort
    ? { change: "changed", summary: texts.join(" → ") }
    : { change: "changed", summary: "another function", texts };
}
