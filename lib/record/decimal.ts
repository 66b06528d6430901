// Exact decimals. They are plain data, so that a checkpoint can keep them as they are.

import { ZERO } from "../bytes.ts";
import { MOST_EXACT_DIGITS } from "../limits.ts";
import { LONGEST_PLAIN_NUMBER } from "./layout.ts";

/** `units` × 10^−`scale`. The scale is never negative. */
export interface Decimal {
  units: bigint;
  scale: number;
}

const SPELLING = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;
const QUOTIENT_PLACES = 20;
const USUAL_PLACES = 6;
const SIXTEEN_DIGITS = 1e15;
const SMALL_POWERS = Array.from({ length: 32 }, (_, exponent) => 10n ** BigInt(exponent));

/** `undefined` if it is no number, or one so long that arithmetic on it would not stay cheap. */
export function parseDecimal(text: string): Decimal | undefined {
  return parseShort(text) ?? parseAny(text);
}

/** What its shortest spelling says. `undefined` unless it is finite. */
export function decimalOfNumber(value: number | bigint): Decimal | undefined {
  // Up to 15 digits, no two decimals are the same double.
  for (let scale = 0, one = 1; typeof value === "number" && scale <= USUAL_PLACES; scale++, one *= 10) {
    const units = Math.round(value * one);
    if (units / one === value && Math.abs(units) < SIXTEEN_DIGITS) return { units: bigIntOf(units), scale };
  }
  return parseDecimal(String(value));
}

/** V8 converts a 32-bit integer in line, and any other number by a call into its runtime. */
function bigIntOf(units: number): bigint {
  return (units | 0) === units ? BigInt(units | 0) : BigInt(units);
}

/** A few digits, perhaps with a point before the last. */
function parseShort(text: string): Decimal | undefined {
  const { length } = text;
  if (length === 0 || length > MOST_EXACT_DIGITS) return undefined;
  let units = 0;
  let scale = 0;
  for (let at = 0; at < length; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) units = 10 * units + digit;
    else if (text[at] === "." && scale === 0 && at < length - 1) scale = length - 1 - at;
    else return undefined;
  }
  return { units: bigIntOf(units), scale };
}

function parseAny(text: string): Decimal | undefined {
  const parts = text.length > LONGEST_PLAIN_NUMBER ? null : SPELLING.exec(text);
  if (parts === null) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = parts;
  const scale = fraction.length - Number(exponent);
  if (whole + fraction === "" || Math.abs(scale) > LONGEST_PLAIN_NUMBER) return undefined;
  const units = BigInt(sign! + whole + fraction);
  return scale >= 0 ? { units, scale } : { units: units * powerOfTen(-scale), scale: 0 };
}

/** The plain shortest spelling. `units` may also be a safe integer. */
export function formatDecimal({ units, scale }: { units: bigint | number; scale: number }): string {
  const digits = String(units < 0 ? -units : units).padStart(scale + 1, "0");
  const point = digits.length - scale;
  let end = digits.length;
  while (end > point && digits[end - 1] === "0") end--;
  return (units < 0 ? "-" : "") + digits.slice(0, point) +
    (end > point ? `.${digits.slice(point, end)}` : "");
}

export function add(a: Decimal, b: Decimal): Decimal {
  const scale = Math.max(a.scale, b.scale);
  return { units: unitsAt(a, scale) + unitsAt(b, scale), scale };
}

export function negate({ units, scale }: Decimal): Decimal {
  return { units: -units, scale };
}

export function multiply(a: Decimal, b: Decimal): Decimal {
  return { units: a.units * b.units, scale: a.scale + b.scale };
}

export function isLess(a: Decimal, b: Decimal): boolean {
  const scale = Math.max(a.scale, b.scale);
  return unitsAt(a, scale) < unitsAt(b, scale);
}

export function distance(a: Decimal, b: Decimal): Decimal {
  return absolute(add(a, negate(b)));
}

/** Rounded half to even, to 20 places or to as many as `total` has. */
export function divide(total: Decimal, count: number): Decimal {
  const scale = Math.max(total.scale, QUOTIENT_PLACES);
  const dividend = magnitude(unitsAt(total, scale));
  const divisor = BigInt(count);
  const quotient = dividend / divisor;
  const twiceRest = dividend % divisor * 2n;
  const roundsUp = twiceRest > divisor || (twiceRest === divisor && quotient % 2n === 1n);
  const units = roundsUp ? quotient + 1n : quotient;
  return { units: total.units < 0n ? -units : units, scale };
}

/** Rounded half away from zero. `divisor` must not be zero. */
export function quotientAt(dividend: Decimal, divisor: Decimal, places: number): Decimal {
  const above = magnitude(dividend.units) * powerOfTen(divisor.scale + places);
  const below = magnitude(divisor.units) * powerOfTen(dividend.scale);
  const units = (2n * above + below) / (2n * below);
  return { units: dividend.units < 0n === divisor.units < 0n ? units : -units, scale: places };
}

export function absolute({ units, scale }: Decimal): Decimal {
  return { units: magnitude(units), scale };
}

function unitsAt({ units, scale }: Decimal, wanted: number): bigint {
  return scale === wanted ? units : units * powerOfTen(wanted - scale);
}

function powerOfTen(exponent: number): bigint {
  return SMALL_POWERS[exponent] ?? 10n ** BigInt(exponent);
}

function magnitude(units: bigint): bigint {
  return units < 0n ? -units : units;
}
