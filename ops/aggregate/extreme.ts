// The least or the greatest of a field's amounts or times. A time is given as the first record with that time wrote it.

import { type Accumulator, Boxes, type ValueWriter } from "../groups/accumulator.ts";
import type { MeasuredField } from "../groups/measured_field.ts";
import { compare, type Quantity, writeQuantity } from "../groups/quantity.ts";
import type { Row, Table } from "../groups/table.ts";
import type { Totals } from "../groups/totals.ts";

/** The last two are for a time. */
export interface Candidate {
  value: Quantity;
  written?: string;
  ordinal?: number;
}

/** The words of the cell after the number: whether there is a value, and the box of one that is no plain number. */
const HAS_VALUE = 2;
const BOX = 3;
const CANDIDATE_BYTES = 128;

export class Extreme<T> implements Accumulator<T, Candidate | undefined> {
  private readonly table: Table;
  private readonly at: number;
  private readonly boxes = new Boxes<Candidate>(CANDIDATE_BYTES);

  /** `sign` is 1 for the greatest, and −1 for the least. */
  constructor(
    private readonly totals: Totals<T>,
    private readonly field: MeasuredField<T>,
    readonly names: string[],
    private readonly sign: 1 | -1,
  ) {
    this.table = totals.table;
    this.at = totals.table.reserve(2);
  }

  get bytes(): number {
    return this.boxes.bytes;
  }

  add(row: Row, record: T): void {
    const { field } = this;
    if (!field.read(record)) return;
    const { quantity: value, written } = field;
    if (written !== undefined) {
      this.offer(row, { value, written, ordinal: this.totals.records.ordinal(record) });
    } else if (typeof value === "number") this.offerNumber(row, value);
    else this.offer(row, { value });
  }

  merge(row: Row, other: Row): void {
    const { at, table: { cells, words } } = this;
    if (words[2 * (other + at) + BOX] !== 0) this.offer(row, this.save(other)!);
    else if (words[2 * (other + at) + HAS_VALUE] !== 0) this.offerNumber(row, cells[other + at]!);
  }

  result(row: Row, writer: ValueWriter): void {
    const best = this.save(row);
    if (best === undefined || best.written !== undefined) writer.json(best?.written ?? "null");
    else writeQuantity(writer, best.value);
  }

  clear(row: Row): void {
    this.load(row, undefined);
  }

  save(row: Row): Candidate | undefined {
    const { at, table: { cells, words } } = this;
    if (words[2 * (row + at) + HAS_VALUE] === 0) return undefined;
    return this.boxes.get(words[2 * (row + at) + BOX]!) ?? { value: cells[row + at]! };
  }

  load(row: Row, best: Candidate | undefined): void {
    const { at, table: { cells, words } } = this;
    const isPlain = typeof best?.value === "number" && best.written === undefined;
    cells[row + at] = isPlain ? best.value as number : 0;
    words[2 * (row + at) + HAS_VALUE] = best === undefined ? 0 : 1;
    words[2 * (row + at) + BOX] = this.boxes.set(words[2 * (row + at) + BOX]!, isPlain ? undefined : best);
  }

  private offerNumber(row: Row, value: number): void {
    const { at, table: { cells, words } } = this;
    if (words[2 * (row + at) + BOX] !== 0) return this.offer(row, { value });
    if (words[2 * (row + at) + HAS_VALUE] === 0 || this.sign * (value - cells[row + at]!) > 0) {
      cells[row + at] = value;
      words[2 * (row + at) + HAS_VALUE] = 1;
    }
  }

  private offer(row: Row, candidate: Candidate): void {
    const best = this.save(row);
    const lead = best === undefined ? 1 : this.sign * compare(candidate.value, best.value);
    if (lead > 0 || (lead === 0 && candidate.ordinal! < best!.ordinal!)) this.load(row, candidate);
  }
}
