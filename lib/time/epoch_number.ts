// Numbers as times. The decimal point is moved in the digits, because 1.001 * 1000 is below 1001 in binary.

import type { TimeUnit } from "./duration.ts";

/** The value is ±0.`digits` × 10^`magnitude`. `digits` has no leading zero, and so is empty for 0. */
export interface EpochNumber {
  negative: boolean;
  digits: string;
  magnitude: number;
}

const NUMBER = /^([+-]?)(\d+)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;
const SHIFT_TO_MS: Record<TimeUnit, number> = { s: 3, ms: 0, us: -3, ns: -6 };
const MAX_TIME_DIGITS = 16;

export function parseEpochNumber(text: string): EpochNumber | undefined {
  const match = NUMBER.exec(text);
  if (!match) return undefined;
  const [, sign, whole = "", fraction = "", exponent = "0"] = match;
  const all = whole + fraction;
  let zeros = 0;
  while (all[zeros] === "0") zeros++;
  const magnitude = zeros === all.length ? 0 : whole.length - zeros + Number(exponent);
  return { negative: sign === "-", digits: all.slice(zeros), magnitude };
}

/** The unit that puts a number between 1973 and 5138. Smaller numbers are demo values, in ms. */
export function likelyUnit({ magnitude }: Pick<EpochNumber, "magnitude">): TimeUnit {
  if (magnitude <= 9) return "ms";
  if (magnitude <= 11) return "s";
  if (magnitude <= 14) return "ms";
  return magnitude <= 17 ? "us" : "ns";
}

/** Bit n is set if whole numbers of n digits are likely to be in this unit. */
export function lengthsLikelyIn(unit: TimeUnit): number {
  let lengths = 0;
  for (let length = 1; length < 31; length++) {
    if (likelyUnit({ magnitude: length }) === unit) lengths |= 1 << length;
  }
  return lengths;
}

/** Floored to whole milliseconds. It is exact up to MAX_TIME, and past it only sure to be past it. */
export function epochMillis({ negative, digits, magnitude }: EpochNumber, unit: TimeUnit): number {
  const length = Math.max(0, magnitude + SHIFT_TO_MS[unit]);
  if (length > MAX_TIME_DIGITS) return Infinity;
  const whole = Number(digits.slice(0, length).padEnd(length, "0"));
  if (!negative) return whole;
  return 0 - whole - (/[1-9]/.test(digits.slice(length)) ? 1 : 0);
}

/** The nanoseconds that `epochMillis` drops, floored too. */
export function epochNanos({ negative, digits, magnitude }: EpochNumber, unit: TimeUnit): number {
  const length = magnitude + SHIFT_TO_MS[unit];
  const below = length >= 0 ? digits.slice(length) : "0".repeat(Math.min(-length, 6)) + digits;
  const nanos = Number(below.slice(0, 6).padEnd(6, "0"));
  return negative ? (1e6 - nanos - (/[1-9]/.test(below.slice(6)) ? 1 : 0)) % 1e6 : nanos;
}
