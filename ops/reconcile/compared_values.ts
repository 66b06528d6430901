// When two records' compared values agree, and how `best` searches for those that do.

import { currenciesConflict } from "../../lib/money/currency.ts";
import type { Amount } from "../../lib/record/amounts.ts";
import { type Decimal, distance, formatDecimal, isLess } from "../../lib/record/decimal.ts";
import { rescaled } from "../../lib/record/decimal_sum.ts";

/** All that is compared of one record, as plain data that outlasts it. */
export interface ComparedValues {
  /** Equal exactly for records whose other values are equal, and which have amounts in the same fields. */
  readonly id: string;
  readonly amounts: readonly Amount[];
}

/** What the rules of pairing need in order to compare records. */
export interface RecordComparer<T> {
  readonly tolerance: Tolerance;
  /** By the fields' names on the left, or `undefined` if nothing differs. */
  differences(left: T, right: T): string[] | undefined;
  valuesOf(record: T): ComparedValues;
}

export const NO_VALUES: ComparedValues = { id: "", amounts: [] };

/** Cells are numbered round a circle, which keeps their numbers small. Distant amounts may share one. */
export const CELL_MASK = 2 ** 30 - 1;
/** Far more than a double's rounding, so that no search by doubles misses an amount that agrees. */
const ROUNDING_MARGIN = 1e-12;
const LARGEST_SEARCHED = 1e300;
const MOST_PLACES_DIVIDED = 300;

export class Tolerance {
  private readonly isZero: boolean;
  private readonly approximate: number;
  private readonly limitUnits: number;

  constructor(private readonly limit: Decimal) {
    this.isZero = limit.units === 0n;
    this.approximate = approximate(limit);
    this.limitUnits = Number(limit.units);
  }

  allows(a: Amount, b: Amount): boolean {
    return !currenciesConflict(a.currency, b.currency) && !isLess(this.limit, distance(a, b));
  }

  /** Like `allows` for two amounts that are `units` × 10^−`scale`, or `undefined` if doubles cannot tell. */
  allowsUnits(aUnits: number, aScale: number, bUnits: number, bScale: number): boolean | undefined {
    if (aUnits === bUnits && aScale === bScale) return true;
    const scale = Math.max(aScale, bScale, this.limit.scale);
    const a = rescaled(aUnits, aScale, scale);
    const b = rescaled(bUnits, bScale, scale);
    const limit = rescaled(this.limitUnits, this.limit.scale, scale);
    return Math.abs(a) + Math.abs(b) + limit <= Number.MAX_SAFE_INTEGER
      ? Math.abs(a - b) <= limit
      : undefined;
  }

  /** Equal for all values that agree. */
  exactPartOf({ id, amounts }: ComparedValues): string {
    return this.isZero ? `${amounts.map(formatDecimal)} ${id}` : id;
  }

  /** How many times the tolerance goes into each amount, rounded down. Amounts that agree differ by 1 at most. */
  cellsOf({ amounts }: ComparedValues): number[] {
    if (this.isZero) return [];
    return amounts.map(({ units, scale }) => {
      const dividend = units * 10n ** BigInt(this.limit.scale);
      const divisor = this.limit.units * 10n ** BigInt(scale);
      const cell = dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
      return Number(cell & BigInt(CELL_MASK));
    });
  }

  coordinatesOf({ amounts }: ComparedValues): number[] {
    return this.isZero ? [] : amounts.map(approximate);
  }

  /** How far from a coordinate those of amounts that agree can be. */
  reachFrom(coordinate: number): number {
    return this.approximate + (Math.abs(coordinate) + this.approximate) * ROUNDING_MARGIN +
      1 / LARGEST_SEARCHED;
  }
}

export const EXACT: Tolerance = new Tolerance({ units: 0n, scale: 0 });

export function agree(a: ComparedValues, b: ComparedValues, tolerance: Tolerance): boolean {
  return a.id === b.id && a.amounts.every((amount, at) => tolerance.allows(amount, b.amounts[at]!));
}

export function currenciesClash(a: ComparedValues, b: ComparedValues): boolean {
  return a.amounts.some(({ currency }, at) => currenciesConflict(currency, b.amounts[at]!.currency));
}

function approximate({ units, scale }: Decimal): number {
  const whole = Number(units);
  const value = Number.isFinite(whole) && scale < MOST_PLACES_DIVIDED
    ? whole / 10 ** scale
    : Number(`${units}e-${scale}`);
  return Math.max(-LARGEST_SEARCHED, Math.min(value, LARGEST_SEARCHED));
}
