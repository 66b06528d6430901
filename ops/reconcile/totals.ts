// Adds up each compared field's amounts, by status and side.

import { currenciesConflict, narrowerCurrency } from "../../lib/money/currency.ts";
import { isMissingAmount } from "../../lib/record/amounts.ts";
import { add, type Decimal, formatDecimal } from "../../lib/record/decimal.ts";
import { LEFT, RIGHT } from "../../lib/state/backend.ts";
import type { Column } from "../shared/fields.ts";
import type { Comparer, ValueVisitor } from "./comparer.ts";
import { byStatus, type FieldSums, type FieldTotals, type Status, type Sums } from "./tally.ts";

const ZERO: Decimal = { units: 0n, scale: 0 };
const MOST_FIELDS = 4096;

export class Totals<T> {
  /** What `add` is adding to, kept here so that no function is made for each record. */
  private fields: Sums = new Map();
  private status: Status = "matched";

  constructor(private readonly comparer: Comparer<T>) {}

  add(fields: Sums, status: Status, left: T | undefined, right: T | undefined): void {
    this.fields = fields;
    this.status = status;
    if (left !== undefined) this.comparer.forEachValue(left, this.addValue);
    if (right !== undefined) this.comparer.forEachValue(right, this.addValue);
  }

  /** The fields that are mostly amounts, and whose sums mean something because each side has one currency. */
  list(sums: Sums): FieldTotals[] {
    const fields = [...sums].sort(([a], [b]) => rankOf(a) - rankOf(b)).map(([, field]) => field);
    return fields
      .filter(({ amounts, unread, mixesCurrencies }) => amounts > 0 && amounts >= unread && !mixesCurrencies)
      .map(({ field, sums, unread }) => ({
        field,
        sums: byStatus((status) => ({
          left: formatDecimal(sums[status][LEFT]!),
          right: formatDecimal(sums[status][RIGHT]!),
        })),
        unread,
      }));
  }

  private readonly addValue: ValueVisitor<T> = (record, slot, column, json) => {
    const field = this.fields.get(slot) ?? this.open(slot, column);
    if (field === undefined) return;
    const { input } = column;
    if (input === LEFT) field.field = column.field;
    const amount = column.amount(record, json);
    if (amount === undefined) {
      if (!isMissingAmount(json)) field.unread++;
      return;
    }
    field.amounts++;
    const sums = field.sums[this.status];
    sums[input] = add(sums[input]!, amount);
    if (amount.currency === undefined) return;
    field.mixesCurrencies ||= currenciesConflict(field.currencies[input], amount.currency);
    field.currencies[input] = narrowerCurrency(field.currencies[input], amount.currency);
  };

  private open(slot: string | number, column: Column<T>): FieldSums | undefined {
    const { fields } = this;
    if (fields.size === MOST_FIELDS) return undefined;
    return fields.set(slot, {
      field: this.comparer.nameOf(slot) ?? column.field,
      sums: byStatus(() => [ZERO, ZERO]),
      currencies: [undefined, undefined],
      mixesCurrencies: false,
      amounts: 0,
      unread: 0,
    }).get(slot);
  }
}

/** Named comparisons come first, in their order. */
function rankOf(slot: string | number): number {
  return typeof slot === "number" ? slot : MOST_FIELDS;
}
