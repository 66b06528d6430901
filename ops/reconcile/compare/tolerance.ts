// How far two amounts may differ and still agree: by so much, or by a share of the left one.

import { currenciesConflict } from "../../../lib/money/currency.ts";
import type { Amount } from "../../../lib/record/amounts.ts";
import {
  absolute,
  type Decimal,
  distance,
  isLess,
  multiply,
  parseDecimal,
} from "../../../lib/record/decimal.ts";
import { rescaled } from "../../../lib/record/decimal_sum.ts";
import { LEFT } from "../../../lib/state/backend.ts";

/** Cells are numbered round a circle, which keeps their numbers small. Distant amounts may share one. */
export const CELL_MASK = 2 ** 30 - 1;
/** Coordinates count millionths, so that usual amounts and their differences are whole numbers, and exact. */
const COORDINATE_PLACES = 6;
const LARGEST_COORDINATE = 1e300;
/** Far more than a double's rounding, so that no search by doubles misses an amount that agrees. */
const ROUNDING_MARGIN = 1e-12;
const NARROWEST_CELL = 1e-9;

export class Tolerance {
  readonly isZero: boolean;
  private readonly isShare: boolean;
  /** An amount, or a fraction of one. */
  private readonly limit: Decimal;
  private readonly limitUnits: number;

  /** Takes "0.01" or "3%". */
  constructor(spelling: string) {
    this.isShare = spelling.endsWith("%");
    this.limit = parseDecimal(spelling.replace("%", "e-2"))!;
    this.limitUnits = Number(this.limit.units);
    this.isZero = this.limit.units === 0n;
  }

  allows(left: Amount, right: Amount): boolean {
    const limit = this.isShare ? multiply(this.limit, absolute(left)) : this.limit;
    return !currenciesConflict(left.currency, right.currency) && !isLess(limit, distance(left, right));
  }

  /** Like `allows` for two amounts that are `units` × 10^−`scale`, or `undefined` if doubles cannot tell. */
  allowsUnits(
    leftUnits: number,
    leftScale: number,
    rightUnits: number,
    rightScale: number,
  ): boolean | undefined {
    if (leftUnits === rightUnits && leftScale === rightScale) return true;
    const limitUnits = this.isShare ? this.limitUnits * Math.abs(leftUnits) : this.limitUnits;
    const limitScale = this.isShare ? this.limit.scale + leftScale : this.limit.scale;
    const scale = Math.max(leftScale, rightScale, limitScale);
    const left = rescaled(leftUnits, leftScale, scale);
    const right = rescaled(rightUnits, rightScale, scale);
    const limit = rescaled(limitUnits, limitScale, scale);
    const isExact = Math.abs(left) + Math.abs(right) + limit <= Number.MAX_SAFE_INTEGER;
    return isExact ? Math.abs(left - right) <= limit : undefined;
  }

  /** Whether it allows all that `other` does, whatever the amounts. */
  covers(other: Tolerance): boolean {
    return other.isZero || this.isShare === other.isShare && !isLess(this.limit, other.limit);
  }

  /** For a tolerance that is not zero. The cells of two amounts that agree differ by 1 at most. */
  cellOf(amount: Decimal): number {
    if (this.isShare) {
      // On a logarithmic scale a share is a fixed distance.
      const width = -Math.log1p(-Math.min(this.share, 1)) + NARROWEST_CELL;
      return Math.floor(Math.log(Math.abs(coordinateOf(amount)) + 1) / width) & CELL_MASK;
    }
    const dividend = amount.units * 10n ** BigInt(this.limit.scale);
    const divisor = this.limit.units * 10n ** BigInt(amount.scale);
    const cell = dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
    return Number(cell & BigInt(CELL_MASK));
  }

  /** The least and the greatest coordinate of the amounts that may agree with one of `input`. */
  rangeAround(coordinate: number, input: number): [number, number] {
    const size = Math.abs(coordinate);
    let [inward, outward] = this.isShare
      ? this.sharesOf(size, input)
      : Array(2).fill(coordinateOf(this.limit));
    const margin = (size + outward) * ROUNDING_MARGIN + 1 / LARGEST_COORDINATE;
    if (coordinate < 0) [inward, outward] = [outward, inward];
    return [coordinate - inward - margin, coordinate + outward + margin];
  }

  /** How far a partner's amount may lie towards zero, and away from it. */
  private sharesOf(size: number, input: number): [number, number] {
    const { share } = this;
    if (input === LEFT) return [size * share, size * share];
    return share < 1 ? [size * share / (1 + share), size * share / (1 - share)] : [Infinity, Infinity];
  }

  private get share(): number {
    return coordinateOf(this.limit) / 10 ** COORDINATE_PLACES;
  }
}

export const EXACT: Tolerance = new Tolerance("0");

/** An amount as a double to search and rank by. */
export function coordinateOf({ units, scale }: Decimal): number {
  const whole = Number(units);
  if (Number.isSafeInteger(whole) && scale <= COORDINATE_PLACES) return coordinateOfUnits(whole, scale);
  const value = Number(`${units}e${COORDINATE_PLACES - scale}`);
  return Math.max(-LARGEST_COORDINATE, Math.min(value, LARGEST_COORDINATE));
}

/** The same for an amount that a scanner has read. Each way rounds once, so equal amounts get equal doubles. */
export function coordinateOfUnits(units: number, scale: number): number {
  return scale <= COORDINATE_PLACES
    ? rescaled(units, scale, COORDINATE_PLACES)
    : coordinateOf({ units: BigInt(units), scale });
}
