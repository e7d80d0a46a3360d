// Loitsch's Grisu2, with the parameters of nlohmann/json. Its digits always read back as the same double, but they are
// not always the shortest (1e23 gives 9.999999999999999e+22), so JavaScript's own digits would change store paths.

/** The number mantissa × 2^exponent. */
export interface Binary {
  readonly mantissa: bigint;
  readonly exponent: number;
}

/** Decimal digits, of which the first stands for 10^power. */
interface Decimal {
  readonly digits: string;
  readonly power: number;
}

function bitLength(value: bigint): number {
  return value.toString(2).length;
}

/** 10^power, rounded to a 64-bit mantissa. */
function powerOfTen(power: number): Binary {
  const spare = 1200;
  const ten = 10n ** BigInt(Math.abs(power));
  const wide = power < 0 ? (1n << BigInt(spare)) / ten : ten << BigInt(spare);
  const dropped = bitLength(wide) - 64;
  return { mantissa: ((wide >> BigInt(dropped - 1)) + 1n) >> 1n, exponent: dropped - spare };
}

/** The power of ten, from a table in steps of eight, that brings a binary exponent between -60 and -32. */
function scalingPower(exponent: number): number {
  const gap = -61 - exponent;
  const least = Math.trunc((gap * 78913) / 2 ** 18) + (gap > 0 ? 1 : 0);
  return Math.ceil((least + 300) / 8) * 8 - 300;
}

/** The digits of a positive double. */
export function grisuDigits({ mantissa, exponent }: Binary): Decimal {
  // The value and the midpoints to its neighbours, in quarters of its last place, widened to 64 bits.
  const gapBelow = mantissa === 1n << 52n && exponent > -1074 ? 1n : 2n;
  const shift = 64 - bitLength(4n * mantissa + 2n);
  const wideExponent = exponent - 2 - shift;
  const scaling = scalingPower(wideExponent);
  const factor = powerOfTen(scaling);
  const scaled = (quarters: bigint): bigint => ((quarters << BigInt(shift)) * factor.mantissa + (1n << 63n)) >> 64n;
  let high = scaled(4n * mantissa + 2n) - 1n;
  let width = high - scaled(4n * mantissa - gapBelow) - 1n;
  let distance = high - scaled(4n * mantissa);

  // Take digits of the upper bound until what is left of it lies within the interval.
  const one = 1n << BigInt(-(wideExponent + factor.exponent + 64));
  const wholeDigits = String(high / one).length;
  let unit = one * 10n ** BigInt(wholeDigits - 1);
  while (high % unit > width) {
    if (unit > one) unit /= 10n;
    else [high, width, distance] = [high * 10n, width * 10n, distance * 10n];
  }

  // Then step the last digit down while that comes closer to the value.
  let digits = high / unit;
  for (let rest = high % unit; width - rest >= unit && 2n * (distance - rest) > unit; rest += unit) digits--;
  return { digits: String(digits), power: wholeDigits - 1 - scaling };
}
