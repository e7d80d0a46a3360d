import { floatToShortString } from "../base/floats.ts";
import { NixError } from "../errors/error.ts";
import { isLess } from "../eval/equality.ts";
import type { Evaluator } from "../evaluator.ts";
import { expectFloat } from "../values/expect.ts";
import type { Builtin } from "../values/functions.ts";
import { add, divide, multiply, subtract, toInt } from "../values/numbers.ts";
import { type Int, isInt, type Value } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

/** Nix rounds an integer by way of a float, and refuses one that the trip would change. */
function round(ev: Evaluator, value: Value, direction: (value: number) => number): Int {
  const rounded = direction(expectFloat(ev, value));
  const isInRange = rounded >= -(2 ** 63) && rounded < 2 ** 63;
  if (isInRange && (!isInt(value) || BigInt(rounded) === BigInt(value))) return toInt(BigInt(rounded));
  if (!isInt(value))
    throw new NixError(`NixFloat argument ${floatToShortString(rounded)} is not in the range of NixInt`);
  const fault = isInRange
    ? `a loss of precision occurred in previous Nix versions because the NixInt argument ${value} was rounded to ${BigInt(rounded)}`
    : `the NixInt argument ${value} caused undefined behavior in previous Nix versions`;
  throw new NixError(`Due to a bug (see https://github.com/NixOS/nix/issues/12899) ${fault}.`);
}

const numbers = [arg.any("a"), arg.any("b")] as const;
const integers = [arg.int("a"), arg.int("b")] as const;

export const numberBuiltins: Builtin[] = [
  builtin({ name: "add", args: numbers, doc: "`a + b`, for numbers only.", run: add }),
  builtin({ name: "sub", args: numbers, doc: "`a - b`.", run: subtract }),
  builtin({ name: "mul", args: numbers, doc: "`a * b`.", run: multiply }),
  builtin({
    name: "div",
    args: numbers,
    doc: "`a / b`. Two integers give an integer, rounded toward zero.",
    run: divide,
  }),
  builtin({
    name: "lessThan",
    args: numbers,
    doc: "`a < b`, for numbers, strings, paths and lists of them.",
    run: isLess,
  }),
  builtin({
    name: "bitAnd",
    args: integers,
    doc: "The bits that are set in both integers.",
    run: (_, a, b) => toInt(BigInt(a) & BigInt(b)),
  }),
  builtin({
    name: "bitOr",
    args: integers,
    doc: "The bits that are set in either integer.",
    run: (_, a, b) => toInt(BigInt(a) | BigInt(b)),
  }),
  builtin({
    name: "bitXor",
    args: integers,
    doc: "The bits that are set in just one of the integers.",
    run: (_, a, b) => toInt(BigInt(a) ^ BigInt(b)),
  }),
  builtin({
    name: "ceil",
    args: [arg.any("number")],
    doc: "Rounds up to an integer.",
    run: (ev, number) => round(ev, number, Math.ceil),
  }),
  builtin({
    name: "floor",
    args: [arg.any("number")],
    doc: "Rounds down to an integer.",
    run: (ev, number) => round(ev, number, Math.floor),
  }),
];
