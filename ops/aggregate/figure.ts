// One sum, mean, least or greatest amount, as it is worked out.

import { narrowerCurrency } from "../../lib/money/currency.ts";
import type { Amount } from "../../lib/record/amounts.ts";
import { divide, formatDecimal, isLess } from "../../lib/record/decimal.ts";
import { addDecimal, addUnits, type DecimalSum, rescaled, totalOf } from "../../lib/record/decimal_sum.ts";

export type FigureKind = "sum" | "min" | "max" | "mean";

/** Plain data. A least or greatest amount is a sum of that one amount. */
export interface Figure extends DecimalSum {
  count: number;
  currency?: string;
}

export function emptyFigure(): Figure {
  return { units: 0, scale: 0, value: undefined, count: 0, currency: undefined };
}

/** Takes the amount `units` × 10^−`scale`, and leaves the currency as it is. */
export function takeUnits(kind: FigureKind, figure: Figure, units: number, scale: number): void {
  if (kind === "sum" || kind === "mean") addUnits(figure, units, scale);
  else if (figure.value !== undefined) return takeAmount(kind, figure, { units: BigInt(units), scale });
  else {
    // Rescaling can round only a number that is too large for the other to be near it.
    const common = Math.max(scale, figure.scale!);
    const excess = rescaled(units, scale, common) - rescaled(figure.units!, figure.scale!, common);
    if (figure.count === 0 || (kind === "min" ? excess < 0 : excess > 0)) {
      figure.units = units;
      figure.scale = scale;
    }
  }
  figure.count++;
}

export function takeAmount(kind: FigureKind, figure: Figure, { units, scale, currency }: Amount): void {
  const value = { units, scale };
  if (kind === "sum" || kind === "mean") addDecimal(figure, value);
  else if (
    figure.count === 0 || (kind === "min" ? isLess(value, totalOf(figure)) : isLess(totalOf(figure), value))
  ) {
    Object.assign(figure, { units: 0, scale: 0, value });
  }
  figure.currency = narrowerCurrency(figure.currency, currency);
  figure.count++;
}

/** The figure of the amounts of both. */
export function mergeFigures(kind: FigureKind, a: Figure, b: Figure): Figure {
  const merged = { ...a };
  if (b.value === undefined) takeUnits(kind, merged, b.units!, b.scale!);
  else takeAmount(kind, merged, totalOf(b));
  merged.count = a.count + b.count;
  return merged;
}

export function formatFigure(kind: FigureKind, figure: Figure): string {
  if (kind === "mean") return formatDecimal(divide(totalOf(figure), figure.count));
  const { units = 0, scale = 0, value } = figure;
  return formatDecimal(value === undefined ? { units, scale } : totalOf(figure));
}
