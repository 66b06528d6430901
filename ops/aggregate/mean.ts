// The sum of a field's amounts over their number.

import { divide, formatDecimal } from "../../lib/record/decimal.ts";
import { type DecimalSum, totalOf } from "../../lib/record/decimal_sum.ts";
import type { Accumulator, ValueWriter } from "../groups/accumulator.ts";
import type { MeasuredField } from "../groups/measured_field.ts";
import type { Row, Table } from "../groups/table.ts";
import { Count } from "./count.ts";
import { Sum } from "./sum.ts";

export interface SavedMean {
  sum: DecimalSum | undefined;
  count: number;
}

export class Mean<T> implements Accumulator<T, SavedMean> {
  private readonly sum: Sum<T>;
  private readonly count: Count<T>;

  constructor(table: Table, field: MeasuredField<T>, readonly names: string[]) {
    this.sum = new Sum(table, field, []);
    this.count = new Count(table);
  }

  get bytes(): number {
    return this.sum.bytes;
  }

  add(row: Row, record: T): void {
    if (this.sum.add(row, record)) this.count.add(row);
  }

  merge(row: Row, other: Row): void {
    this.sum.merge(row, other);
    this.count.merge(row, other);
  }

  result(row: Row, writer: ValueWriter): void {
    const { sum, count } = this.save(row);
    writer.json(sum === undefined ? "null" : formatDecimal(divide(totalOf(sum), count)));
  }

  clear(row: Row): void {
    this.sum.clear(row);
    this.count.clear(row);
  }

  save(row: Row): SavedMean {
    return { sum: this.sum.save(row), count: this.count.save(row) };
  }

  load(row: Row, { sum, count }: SavedMean): void {
    this.sum.load(row, sum);
    this.count.load(row, count);
  }
}
