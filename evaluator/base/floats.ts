// The three ways in which Nix writes a float. JavaScript's toFixed and toPrecision round ties away from zero where C
// rounds them to even, so the digits come from exact integer arithmetic.
import { type Binary, grisuDigits } from "./grisu.ts";

const SIGNIFICANT_DIGITS = 6;

function bitsOf(value: number): bigint {
  return new BigUint64Array(Float64Array.of(value).buffer)[0];
}

/** Read from the bits, because zero and NaN have a sign too. */
function signOf(value: number): string {
  return bitsOf(value) >> 63n ? "-" : "";
}

function magnitudeOf(value: number): Binary {
  const bits = bitsOf(value);
  const fraction = BigInt.asUintN(52, bits);
  const biased = Number((bits >> 52n) & 0x7ffn);
  if (biased === 0) return { mantissa: fraction, exponent: -1074 };
  return { mantissa: fraction | (1n << 52n), exponent: biased - 1075 };
}

/** The digits of |value| × 10^places, rounded to an integer with ties to even. */
function scaledDigits(value: number, places: number): string {
  const { mantissa, exponent } = magnitudeOf(value);
  const numerator = (mantissa << BigInt(Math.max(exponent, 0))) * 10n ** BigInt(Math.max(places, 0));
  const denominator = (1n << BigInt(Math.max(-exponent, 0))) * 10n ** BigInt(Math.max(-places, 0));
  const whole = numerator / denominator;
  const excess = 2n * (numerator % denominator) - denominator;
  return String(excess > 0n || (excess === 0n && whole % 2n === 1n) ? whole + 1n : whole);
}

function nonFinite(value: number): string {
  return signOf(value) + (Number.isNaN(value) ? "nan" : "inf");
}

/** Writes `digits`, whose first stands for 10^power, without an exponent. */
function plain(digits: string, power: number): string {
  if (power < 0) return `0.${"0".repeat(-power - 1)}${digits}`;
  if (digits.length <= power + 1) return digits.padEnd(power + 1, "0");
  return `${digits.slice(0, power + 1)}.${digits.slice(power + 1)}`;
}

function scientific(digits: string, power: number): string {
  return `${plain(digits, 0)}e${power < 0 ? "-" : "+"}${String(Math.abs(power)).padStart(2, "0")}`;
}

/** C's `%f`, which `toString` uses. */
export function floatToString(value: number): string {
  if (!Number.isFinite(value)) return nonFinite(value);
  const digits = scaledDigits(value, 6).padStart(7, "0");
  return signOf(value) + plain(digits, digits.length - 7);
}

/** C's `%g`, which printing and `toXML` use. */
export function floatToShortString(value: number): string {
  if (!Number.isFinite(value)) return nonFinite(value);
  if (value === 0) return `${signOf(value)}0`;
  let power = Number(value.toExponential(20).split("e")[1]);
  const rounded = scaledDigits(value, SIGNIFICANT_DIGITS - 1 - power);
  if (rounded.length > SIGNIFICANT_DIGITS) power++;
  const digits = rounded.replace(/0+$/, "");
  return signOf(value) + (power < -4 || power >= SIGNIFICANT_DIGITS ? scientific : plain)(digits, power);
}

/** As nlohmann/json writes a double: digits that read back as the same value, and never the look of an integer. */
export function floatToJson(value: number): string {
  if (!Number.isFinite(value)) return "null";
  if (value === 0) return `${signOf(value)}0.0`;
  const { digits, power } = grisuDigits(magnitudeOf(value));
  if (power < -4 || power >= 15) return signOf(value) + scientific(digits, power);
  return signOf(value) + plain(digits, power) + (digits.length <= power + 1 ? ".0" : "");
}
