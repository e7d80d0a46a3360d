import fc from "fast-check";
import { expect, test } from "vitest";
import { floatToJson, floatToShortString, floatToString } from "../../../evaluator/base/floats.ts";

test.each([
  [0, "0.000000", "0", "0.0"],
  [-0, "-0.000000", "-0", "-0.0"],
  [-2.5, "-2.500000", "-2.5", "-2.5"],
  [0.0078125, "0.007812", "0.0078125", "0.0078125"],
  [0.0001, "0.000100", "0.0001", "0.0001"],
  [0.00001234, "0.000012", "1.234e-05", "1.234e-05"],
  [100000.5, "100000.500000", "100000", "100000.5"],
  [999999.5, "999999.500000", "1e+06", "999999.5"],
  [1e14, "100000000000000.000000", "1e+14", "100000000000000.0"],
  [1e15, "1000000000000000.000000", "1e+15", "1e+15"],
  [1e23, "99999999999999991611392.000000", "1e+23", "9.999999999999999e+22"],
  [5e-324, "0.000000", "4.94066e-324", "5e-324"],
  [-Infinity, "-inf", "-inf", "null"],
])("%d is written %s, %s and %s", (value, long, short, json) => {
  expect([floatToString(value), floatToShortString(value), floatToJson(value)]).toEqual([long, short, json]);
});

test("JSON's digits read back as the same double", () => {
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(finite, (value) => Object.is(Number(floatToJson(value)), value)),
    { seed: 1, numRuns: 3000 },
  );
});
