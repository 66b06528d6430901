// An exact sum. Amounts are added up in a double for as long as that is exact, and only the rest in a decimal.

import { add, type Decimal, formatDecimal } from "../../lib/record/decimal.ts";
import { addUnits, type DecimalSum, totalOf } from "../../lib/record/decimal_sum.ts";
import { type Accumulator, Boxes, type ValueWriter } from "../groups/accumulator.ts";
import type { MeasuredField } from "../groups/measured_field.ts";
import type { Row, Table } from "../groups/table.ts";

/** The words of the cell after the units: their scale plus 1, which is 0 before the first amount, and the rest's box. */
const SCALE = 2;
const REST = 3;
const DECIMAL_BYTES = 80;

export class Sum<T> implements Accumulator<T, DecimalSum | undefined> {
  private readonly at: number;
  private readonly rests = new Boxes<Decimal>(DECIMAL_BYTES);
  private readonly scratch: DecimalSum = { units: 0.5, scale: 0, value: undefined };

  constructor(
    private readonly table: Table,
    private readonly field: MeasuredField<T>,
    readonly names: string[],
  ) {
    this.at = table.reserve(2);
  }

  get bytes(): number {
    return this.rests.bytes;
  }

  /** Says whether the record had an amount. */
  add(row: Row, record: T): boolean {
    const { field } = this;
    if (!field.read(record)) return false;
    if (field.exact === undefined) this.addUnits(row + this.at, field.units, field.scale);
    else this.addDecimal(row + this.at, field.exact);
    return true;
  }

  merge(row: Row, other: Row): void {
    const { at, table: { cells, words } } = this;
    const scale = words[2 * (other + at) + SCALE]! - 1;
    if (scale >= 0) this.addUnits(row + at, cells[other + at]!, scale);
    const rest = this.restIn(other + at);
    if (rest !== undefined) this.addDecimal(row + at, rest);
  }

  result(row: Row, writer: ValueWriter): void {
    const { at, table: { cells, words } } = this;
    const scale = words[2 * (row + at) + SCALE]! - 1;
    if (scale < 0) writer.json("null");
    else if (words[2 * (row + at) + REST] === 0) writer.decimal(cells[row + at]!, scale);
    else writer.json(formatDecimal(totalOf(this.save(row)!)));
  }

  clear(row: Row): void {
    this.load(row, undefined);
  }

  save(row: Row): DecimalSum | undefined {
    const { at, table: { cells, words } } = this;
    const scale = words[2 * (row + at) + SCALE]! - 1;
    return scale < 0 ? undefined : { units: cells[row + at]!, scale, value: this.restIn(row + at) };
  }

  load(row: Row, sum: DecimalSum | undefined): void {
    this.store(row + this.at, sum);
  }

  private addUnits(cell: number, units: number, scale: number): void {
    const { scratch, table: { cells, words } } = this;
    const total = cells[cell]! + units;
    if (words[2 * cell + SCALE] === scale + 1 && Math.abs(total) <= Number.MAX_SAFE_INTEGER) {
      cells[cell] = total;
      return;
    }
    scratch.units = cells[cell]!;
    scratch.scale = Math.max(words[2 * cell + SCALE]! - 1, 0);
    scratch.value = this.restIn(cell);
    addUnits(scratch, units, scale);
    this.store(cell, scratch);
  }

  private addDecimal(cell: number, amount: Decimal): void {
    const { words } = this.table;
    const rest = this.restIn(cell);
    words[2 * cell + SCALE] ||= 1;
    words[2 * cell + REST] = this.rests.set(words[2 * cell + REST]!, rest ? add(rest, amount) : amount);
  }

  private restIn(cell: number): Decimal | undefined {
    return this.rests.get(this.table.words[2 * cell + REST]!);
  }

  private store(cell: number, sum: DecimalSum | undefined): void {
    const { cells, words } = this.table;
    cells[cell] = sum?.units ?? 0;
    words[2 * cell + SCALE] = sum === undefined ? 0 : (sum.scale ?? 0) + 1;
    words[2 * cell + REST] = this.rests.set(words[2 * cell + REST]!, sum?.value);
  }
}
