// All that a pass compares of one record, as plain data that outlasts the record.

import { currenciesConflict } from "../../../lib/money/currency.ts";
import type { Amount } from "../../../lib/record/amounts.ts";
import { formatDecimal } from "../../../lib/record/decimal.ts";
import { coordinateOf, type Tolerance } from "./tolerance.ts";

export interface ComparedValues {
  /** Equal exactly for records whose other values are equal, and which have amounts in the same fields. */
  readonly id: string;
  /** In the order of their fields, each with its field's tolerance. */
  readonly amounts: readonly Amount[];
  readonly tolerances: readonly Tolerance[];
}

export const NO_VALUES: ComparedValues = { id: "", amounts: [], tolerances: [] };

export function agree(left: ComparedValues, right: ComparedValues): boolean {
  const { id, amounts, tolerances } = left;
  return id === right.id && amounts.every((amount, at) => tolerances[at]!.allows(amount, right.amounts[at]!));
}

/** Equal for all values that agree. */
export function exactPartOf({ id, amounts, tolerances }: ComparedValues): string {
  if (!tolerances.some(({ isZero }) => isZero)) return id;
  return `${amounts.map((amount, at) => tolerances[at]!.isZero ? formatDecimal(amount) : "")} ${id}`;
}

export function currenciesClash(a: ComparedValues, b: ComparedValues): boolean {
  return a.amounts.some(({ currency }, at) => currenciesConflict(currency, b.amounts[at]!.currency));
}

/** Further from every amount than any two amounts are from each other. */
const NO_AMOUNT = 1e305;

export function firstCoordinateIn({ amounts }: ComparedValues): number {
  return amounts.length === 0 ? NO_AMOUNT : coordinateOf(amounts[0]!);
}
