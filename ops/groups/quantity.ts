// Values that are compared exactly, and mostly as plain numbers.

import { type Decimal, decimalOfNumber, formatDecimal, isLess } from "../../lib/record/decimal.ts";
import { rescaled } from "../../lib/record/decimal_sum.ts";
import type { ValueWriter } from "./accumulator.ts";

/** A number stands for its own shortest spelling, which is exact for a decimal of up to 15 digits. */
export type Quantity = number | Decimal;

const SIXTEEN_DIGITS = 1e15;
const MOST_PLACES = 15;

/** For `units` × 10^−`scale`. */
export function quantityOf(units: number | bigint, scale: number): Quantity {
  const isShort = units < SIXTEEN_DIGITS && units > -SIXTEEN_DIGITS && scale <= MOST_PLACES;
  // Both are exact, so the division rounds as parsing does.
  return isShort ? Number(units) / rescaled(1, 0, scale) : { units: BigInt(units), scale };
}

/** Negative if `a` is less. */
export function compare(a: Quantity, b: Quantity): number {
  if (typeof a === "number" && typeof b === "number") return a - b;
  const [ours, theirs] = [decimalOf(a), decimalOf(b)];
  return isLess(ours, theirs) ? -1 : isLess(theirs, ours) ? 1 : 0;
}

export function writeQuantity(writer: ValueWriter, value: Quantity): void {
  if (typeof value !== "number") return writer.json(formatDecimal(value));
  for (let scale = 0;; scale++) {
    const units = Math.round(rescaled(value, 0, scale));
    if (units / rescaled(1, 0, scale) === value) return writer.decimal(units, scale);
  }
}

function decimalOf(value: Quantity): Decimal {
  return typeof value === "number" ? decimalOfNumber(value)! : value;
}
