// The number of different values of a field, told apart as keys are.
//
// The values of all groups are rows of one table, each in the scope of its group's row. A value counts the panes that
// have brought it, so that a sliding window knows when the last of them has gone.

import type { FieldReader } from "../../lib/record/field_reader.ts";
import type { Accumulator, ValueWriter } from "../groups/accumulator.ts";
import { type Row, type Span, Table } from "../groups/table.ts";
import type { Totals } from "../groups/totals.ts";

/** The words of a group's cell: the number of its values, and the latest of those. */
const SIZE = 0;
const LATEST = 1;
/** The words of a value's cell: the value that came before it in its group, and its number of panes. */
const EARLIER = 0;
const PANES = 1;

export class Distinct<T> implements Accumulator<T, string[]> {
  private readonly at: number;
  private readonly values: Table;
  private readonly valueAt: number;
  /** The values of cleared rows that are left for the last of those to take with it. */
  private abandoned = 0;

  constructor(
    private readonly totals: Totals<T>,
    private readonly field: FieldReader<T>,
    readonly names: string[],
  ) {
    this.at = totals.table.reserve(1);
    this.values = new Table(totals.expectedBytes);
    this.valueAt = this.values.reserve(1);
  }

  get bytes(): number {
    return this.values.bytes;
  }

  add(row: Row, record: T): void {
    const id = this.totals.access.valueOf(this.field, record);
    if (id !== undefined && this.values.find(row, id) === 0) this.insert(row, id);
  }

  /** Nothing walks the values of a row that is merged into, so they are not linked, and can leave in any order. */
  merge(row: Row, other: Row): void {
    const { values, valueAt } = this;
    for (let theirs = this.latestIn(other); theirs !== 0; theirs = this.before(theirs)) {
      const ours = values.find(row, values.idOf(theirs)) || values.add(row, values.idOf(theirs));
      if (values.words[2 * (ours + valueAt) + PANES]!++ === 0) this.resize(row, 1);
    }
  }

  subtract(row: Row, other: Row): void {
    const { values, valueAt } = this;
    for (let theirs = this.latestIn(other); theirs !== 0; theirs = this.before(theirs)) {
      const ours = values.find(row, values.idOf(theirs));
      if (--values.words[2 * (ours + valueAt) + PANES]! > 0) continue;
      values.remove(ours);
      this.resize(row, -1);
    }
  }

  result(row: Row, writer: ValueWriter): void {
    writer.decimal(this.totals.table.words[2 * (row + this.at) + SIZE]!, 0);
  }

  clear(row: Row): void {
    const { values, at, totals: { table } } = this;
    const size = table.words[2 * (row + at) + SIZE]!;
    if (size + this.abandoned === values.size) {
      values.clear();
      this.abandoned = 0;
    } else if (this.totals.isEmptying) this.abandoned += size;
    else for (let value = this.latestIn(row); value !== 0; value = this.before(value)) values.remove(value);
    table.cells[row + at] = 0;
  }

  save(row: Row): string[] {
    const ids = [];
    for (let value = this.latestIn(row); value !== 0; value = this.before(value)) {
      ids.push(this.values.idOf(value).text);
    }
    return ids;
  }

  load(row: Row, ids: string[]): void {
    for (const id of ids) this.insert(row, this.totals.access.idFrom(id));
  }

  private insert(row: Row, id: Span): void {
    const value = this.values.add(row, id);
    this.values.words[2 * (value + this.valueAt) + EARLIER] = this.latestIn(row);
    this.totals.table.words[2 * (row + this.at) + LATEST] = value;
    this.resize(row, 1);
  }

  private resize(row: Row, change: number): void {
    this.totals.table.words[2 * (row + this.at) + SIZE]! += change;
  }

  private latestIn(row: Row): Row {
    return this.totals.table.words[2 * (row + this.at) + LATEST]!;
  }

  private before(value: Row): Row {
    return this.values.words[2 * (value + this.valueAt) + EARLIER]!;
  }
}
