// Exact running sums that need no object for each value: ordinary amounts are added up in a double for as long as
// that is exact, and only what it cannot hold goes into a decimal.

import { add, type Decimal } from "./decimal.ts";

/** `units` × 10^−`scale`, plus `value`. Plain data, of which checkpoints of version 1 have only `value`. */
export interface DecimalSum {
  units?: number;
  scale?: number;
  value: Decimal | undefined;
}

/** All are exact. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** The units at a scale that is no less than their own. They are exact if they are a safe integer. */
export function rescaled(units: number, from: number, to: number): number {
  return units * (POWERS_OF_TEN[to - from] ?? NaN);
}

export function addUnits(sum: DecimalSum, units: number, scale: number): void {
  const { units: kept = 0, scale: keptScale = 0 } = sum;
  const common = Math.max(scale, keptScale);
  const ours = rescaled(kept, keptScale, common);
  const theirs = rescaled(units, scale, common);
  if (Math.abs(ours) + Math.abs(theirs) <= Number.MAX_SAFE_INTEGER) {
    sum.units = ours + theirs;
    sum.scale = common;
  } else {
    sum.value = totalOf(sum);
    sum.units = units;
    sum.scale = scale;
  }
}

export function addDecimal(sum: DecimalSum, value: Decimal): void {
  sum.value = sum.value === undefined ? value : add(sum.value, value);
}

export function totalOf({ units = 0, scale = 0, value }: DecimalSum): Decimal {
  const plain = { units: BigInt(units), scale };
  return value === undefined ? plain : add(value, plain);
}
