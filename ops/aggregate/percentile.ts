// Exact percentiles: each is the least value with at least that share of the values at or below it.

import { type Decimal, parseDecimal } from "../../lib/record/decimal.ts";
import { type Accumulator, Boxes, type ValueWriter } from "../groups/accumulator.ts";
import type { MeasuredField } from "../groups/measured_field.ts";
import { type Quantity, writeQuantity } from "../groups/quantity.ts";
import type { Row, Table } from "../groups/table.ts";
import { SortedValues } from "./sorted_values.ts";

const BAG_BYTES = 300;
/** A double, in an array with room to grow. */
const VALUE_BYTES = 12;

export class Percentiles<T> implements Accumulator<T, Quantity[]> {
  private readonly at: number;
  private readonly percents: Decimal[];
  private readonly bags = new Boxes<SortedValues>(BAG_BYTES);
  private valueCount = 0;

  /** There is a name for each of `percents`. */
  constructor(
    private readonly table: Table,
    private readonly field: MeasuredField<T>,
    readonly names: string[],
    percents: string[],
  ) {
    this.at = table.reserve(1);
    this.percents = percents.map((percent) => parseDecimal(percent)!);
  }

  get bytes(): number {
    return this.bags.bytes + this.valueCount * VALUE_BYTES;
  }

  add(row: Row, record: T): void {
    if (this.field.read(record)) this.insert(row, this.field.quantity);
  }

  merge(row: Row, other: Row): void {
    this.load(row, this.save(other));
  }

  subtract(row: Row, other: Row): void {
    const values = this.save(other);
    for (const value of values) this.bagOf(row)!.remove(value);
    this.valueCount -= values.length;
  }

  result(row: Row, writer: ValueWriter): void {
    const bag = this.bagOf(row);
    for (const percent of this.percents) {
      if (bag === undefined || bag.size === 0) writer.json("null");
      else writeQuantity(writer, bag.at(Math.max(countFor(percent, bag.size), 1) - 1));
    }
  }

  clear(row: Row): void {
    const { cells } = this.table;
    this.valueCount -= this.bagOf(row)?.size ?? 0;
    cells[row + this.at] = this.bags.set(cells[row + this.at]!, undefined);
  }

  save(row: Row): Quantity[] {
    return this.bagOf(row)?.all() ?? [];
  }

  load(row: Row, values: Quantity[]): void {
    for (const value of values) this.insert(row, value);
  }

  private insert(row: Row, value: Quantity): void {
    const box = this.table.cells[row + this.at] ||= this.bags.set(0, new SortedValues());
    this.bags.get(box)!.add(value);
    this.valueCount++;
  }

  private bagOf(row: Row): SortedValues | undefined {
    return this.bags.get(this.table.cells[row + this.at]!);
  }
}

/** The fewest values that are this many percent of `size`. In doubles, 7% of 100 would be more than 7. */
function countFor({ units, scale }: Decimal, size: number): number {
  const whole = 100n * 10n ** BigInt(scale);
  return Number((units * BigInt(size) + whole - 1n) / whole);
}
