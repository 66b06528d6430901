// Adds up each compared field's amounts, by status and side.

import { currenciesConflict, narrowerCurrency } from "../../lib/money/currency.ts";
import { isMissingAmount } from "../../lib/record/amounts.ts";
import { formatDecimal } from "../../lib/record/decimal.ts";
import { addDecimal, addUnits, type DecimalSum, totalOf } from "../../lib/record/decimal_sum.ts";
import { LEFT, RIGHT } from "../../lib/state/backend.ts";
import type { Column } from "../shared/fields.ts";
import type { Comparer, UnitsVisitor, ValueVisitor } from "./comparer.ts";
import { byStatus, type FieldSums, type FieldTotals, type Status, type Sums } from "./tally.ts";

const MOST_FIELDS = 4096;

export class Totals<T> {
  /** What `add` is adding to, kept here so that no function is made for each record. */
  private fields: Sums = new Map();
  private status: Status = "matched";
  private isTwin = false;

  constructor(private readonly comparer: Comparer<T>) {}

  add(fields: Sums, status: Status, left: T | undefined, right: T | undefined): void {
    this.fields = fields;
    this.status = status;
    this.isTwin = left !== undefined && right !== undefined && this.comparer.areTwins(left, right);
    if (left !== undefined) this.comparer.forEachValue(left, this.addValue, this.addScanned);
    if (right !== undefined && !this.isTwin) {
      this.comparer.forEachValue(right, this.addValue, this.addScanned);
    }
  }

  /** The fields that are mostly amounts, and whose sums mean something because each side has one currency. */
  list(sums: Sums): FieldTotals[] {
    const fields = [...sums].sort(([a], [b]) => rankOf(a) - rankOf(b)).map(([slot, field]) => ({
      ...field,
      slot,
    }));
    return fields
      .filter(({ amounts, unread, mixesCurrencies }) => amounts > 0 && amounts >= unread && !mixesCurrencies)
      .map(({ field, slot, sums, unread }) => ({
        field,
        slot,
        looksLikeMoney: true,
        sums: byStatus((status) => ({
          left: formatDecimal(totalOf(sums[status][LEFT]!)),
          right: formatDecimal(totalOf(sums[status][RIGHT]!)),
        })),
        unread,
      }));
  }

  private readonly addValue: ValueVisitor<T> = (record, slot, column, json) => {
    const field = this.fieldOf(slot, column);
    if (field === undefined) return;
    const amount = column.amount(record, json);
    if (amount === undefined && isMissingAmount(json)) return;
    for (let input = column.input, last = this.isTwin ? RIGHT : input; input <= last; input++) {
      if (amount === undefined) field.unread++;
      else addDecimal(this.countAmount(field, input, amount.currency), amount);
    }
  };

  private readonly addScanned: UnitsVisitor<T> = (slot, column) => {
    const field = this.fieldOf(slot, column);
    if (field === undefined) return;
    addUnits(this.countAmount(field, column.input, column.currency), column.units, column.scale);
  };

  /** Gives the sum that the amount belongs in. */
  private countAmount(field: FieldSums, input: number, currency: string | undefined): DecimalSum {
    field.amounts++;
    if (currency !== undefined) {
      field.mixesCurrencies ||= currenciesConflict(field.currencies[input], currency);
      field.currencies[input] = narrowerCurrency(field.currencies[input], currency);
    }
    return field.sums[this.status][input]!;
  }

  private fieldOf(slot: string | number, column: Column<T>): FieldSums | undefined {
    const field = this.fields.get(slot) ?? this.open(slot, column);
    if (field !== undefined && column.input === LEFT) field.field = column.field;
    return field;
  }

  private open(slot: string | number, column: Column<T>): FieldSums | undefined {
    const { fields } = this;
    if (fields.size === MOST_FIELDS) return undefined;
    return fields.set(slot, {
      field: this.comparer.nameOf(slot) ?? column.field,
      sums: byStatus(() => [emptySum(), emptySum()]),
      currencies: [undefined, undefined],
      mixesCurrencies: false,
      amounts: 0,
      unread: 0,
    }).get(slot);
  }
}

function emptySum(): DecimalSum {
  return { units: 0, scale: 0, value: undefined };
}

/** Named comparisons come first, in their order. */
function rankOf(slot: string | number): number {
  return typeof slot === "number" ? slot : MOST_FIELDS;
}
