/** Arithmetic on checked 64-bit integers and on floats. Doubles do the work until a result leaves their exact range. */
import { NixError } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { expectFloat, expectInt } from "./expect.ts";
import { type Int, NixFloat, type Value } from "./value.ts";

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export const toInt = (value: bigint): Int => (value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value);

interface Operator {
  readonly verb: string;
  readonly sign: string;
  onDoubles(a: number, b: number): number;
  onBigInts(a: bigint, b: bigint): bigint;
}

const ADD: Operator = { verb: "adding", sign: "+", onDoubles: (a, b) => a + b, onBigInts: (a, b) => a + b };
const SUBTRACT: Operator = { verb: "subtracting", sign: "-", onDoubles: (a, b) => a - b, onBigInts: (a, b) => a - b };
const MULTIPLY: Operator = { verb: "multiplying", sign: "*", onDoubles: (a, b) => a * b, onBigInts: (a, b) => a * b };
const DIVIDE: Operator = { verb: "dividing", sign: "/", onDoubles: (a, b) => a / b, onBigInts: (a, b) => a / b };

function calculate(ev: Evaluator, operator: Operator, left: Value, right: Value): Int | NixFloat {
  if (left instanceof NixFloat || right instanceof NixFloat) {
    return new NixFloat(operator.onDoubles(expectFloat(ev, left), expectFloat(ev, right)));
  }
  const result = operator.onBigInts(BigInt(expectInt(ev, left)), BigInt(expectInt(ev, right)));
  if (BigInt.asIntN(64, result) === result) return toInt(result);
  throw new NixError(`integer overflow in ${operator.verb} ${left} ${operator.sign} ${right}`);
}

export function add(ev: Evaluator, a: Value, b: Value): Int | NixFloat {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a + b)) return a + b;
  return calculate(ev, ADD, a, b);
}

export function subtract(ev: Evaluator, a: Value, b: Value): Int | NixFloat {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a - b)) return a - b;
  return calculate(ev, SUBTRACT, a, b);
}

export function multiply(ev: Evaluator, a: Value, b: Value): Int | NixFloat {
  // `|| 0` turns -0 into 0.
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a * b)) return a * b || 0;
  return calculate(ev, MULTIPLY, a, b);
}

export function divide(ev: Evaluator, a: Value, b: Value): Int | NixFloat {
  if (expectFloat(ev, b) === 0) throw new NixError("division by zero");
  if (typeof a === "number" && typeof b === "number") return (a - (a % b)) / b || 0;
  return calculate(ev, DIVIDE, a, b);
}
