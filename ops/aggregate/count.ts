// The number of records.

import type { Accumulator, ValueWriter } from "../groups/accumulator.ts";
import type { Row, Table } from "../groups/table.ts";

export class Count<T> implements Accumulator<T, number> {
  readonly names = ["count"];
  private readonly at: number;

  constructor(private readonly table: Table) {
    this.at = table.reserve(1);
  }

  add(row: Row): void {
    this.table.cells[row + this.at]!++;
  }

  merge(row: Row, other: Row): void {
    this.table.cells[row + this.at]! += this.save(other);
  }

  result(row: Row, writer: ValueWriter): void {
    writer.decimal(this.save(row), 0);
  }

  clear(row: Row): void {
    this.load(row, 0);
  }

  save(row: Row): number {
    return this.table.cells[row + this.at]!;
  }

  load(row: Row, count: number): void {
    this.table.cells[row + this.at] = count;
  }
}
