// Adds up records in one compact table before they reach their totals.
//
// With many keys, following the pointers from a key to its figures misses the processor's cache at every step.
// Here a key's number leads straight to its row. Each row gathers for one group of that key at a time, such as a
// pane, and gives what it has to that group's totals when it is needed for another, or at `flush`.

import { rescaled } from "../../lib/record/decimal_sum.ts";
import { PREFETCHED } from "../../lib/state/backend.ts";
import { emptyFigure, type Figure, type FigureKind, takeUnits } from "./figure.ts";
import type { Measures, Totals } from "./measures.ts";

// A row, and then the cells of each measure in it.
const GROUP = 0;
const RECORDS = 1;
const ROW_CELLS = 2;
const UNITS = 0;
const SCALE = 1;
const COUNT = 2;
const MEASURE_CELLS = 3;

const NO_GROUP = 0;
/** The rows of fewer stay in the processor's cache. */
const LEAST_KEYS_PREFETCHED = 2048;

export class Combiner<T> {
  private cells = new Float64Array(0);
  private readonly stride: number;
  /** By key number, and the numbers that have one. */
  private owners: Totals[] = [];
  private owned: number[] = [];
  private numbering = 0;
  /** Of the record that `add` was given last. */
  private keyNumber = -1;
  private readonly guesses = new Int32Array(PREFETCHED);

  constructor(private readonly measures: Measures<T>) {
    this.stride = ROW_CELLS + MEASURE_CELLS * measures.kinds.length;
  }

  /** `group` is a positive number. Says whether it took the record; if not, `open` makes it take the next ones. */
  add(record: T, group: number): boolean {
    const { measures, measures: { records, kinds }, cells } = this;
    const keyNumber = this.keyNumber = records.keyNumber?.(record) ?? -1;
    if (keyNumber < 0 || measures.hasTwoCurrencies) return false;
    if (records.keyNumbering !== this.numbering) this.renumber();
    const row = keyNumber * this.stride;
    if (row >= cells.length || cells[row + GROUP] !== group) return false;
    cells[row + RECORDS]!++;
    for (let index = 0; index < kinds.length; index++) {
      if (!this.gather(record, index, row + ROW_CELLS + index * MEASURE_CELLS)) {
        measures.addTo(this.owners[keyNumber]!, index, record);
      }
    }
    return true;
  }

  prefetch(records: readonly T[], from: number): void {
    const { cells, stride, guesses } = this;
    if (this.owners.length < LEAST_KEYS_PREFETCHED) return;
    this.measures.records.guessKeyNumbers!(records, from, guesses);
    let sum = 0;
    for (let index = 0; index < PREFETCHED; index++) {
      const row = guesses[index]! * stride;
      if (row + stride <= cells.length) sum += cells[row]! + cells[row + stride - 1]!;
    }
    // Or the reads would be left out.
    guesses[0] = sum;
  }

  open(totals: Totals, group: number): void {
    const { keyNumber, stride } = this;
    if (keyNumber < 0) return;
    const row = keyNumber * stride;
    if (row >= this.cells.length) {
      this.cells = new Float64Array(this.cells.buffer.transfer(16 * (row + stride)));
    }
    if (this.cells[row + GROUP] === NO_GROUP) this.owned.push(keyNumber);
    else this.flushRow(keyNumber);
    while (this.owners.length < keyNumber) this.owners.push(totals);
    this.owners[keyNumber] = totals;
    this.cells[row + GROUP] = group;
  }

  /** Totals are complete only after this. */
  flush(): void {
    for (const keyNumber of this.owned) {
      this.flushRow(keyNumber);
      this.cells[keyNumber * this.stride + GROUP] = NO_GROUP;
    }
    this.owned = [];
  }

  private renumber(): void {
    this.flush();
    this.owners = [];
    this.numbering = this.measures.records.keyNumbering!;
  }

  /** Says whether the measure's cells could take the record's value. */
  private gather(record: T, index: number, at: number): boolean {
    const { cells, measures: { kinds, columns } } = this;
    const kind = kinds[index]!;
    const column = columns[index]!;
    if (kind === "distinct" || !column.readUnits(record)) return false;
    if (column.scale > cells[at + SCALE]!) {
      this.flushFigure(this.owners[this.keyNumber]!, index, at);
      cells[at + SCALE] = column.scale;
    }
    const kept = cells[at + UNITS]!;
    const units = rescaled(column.units, column.scale, cells[at + SCALE]!);
    if (Math.abs(kept) + Math.abs(units) > Number.MAX_SAFE_INTEGER) return false;
    if (cells[at + COUNT]!++ === 0 || kind === "sum" || kind === "mean") cells[at + UNITS] = kept + units;
    else cells[at + UNITS] = kind === "min" ? Math.min(kept, units) : Math.max(kept, units);
    return true;
  }

  private flushRow(keyNumber: number): void {
    const { cells } = this;
    const row = keyNumber * this.stride;
    if (cells[row + RECORDS] === 0) return;
    const totals = this.owners[keyNumber]!;
    totals.count += cells[row + RECORDS]!;
    cells[row + RECORDS] = 0;
    for (let index = 0; index < totals.parts.length; index++) {
      this.flushFigure(totals, index, row + ROW_CELLS + index * MEASURE_CELLS);
    }
  }

  private flushFigure({ parts }: Totals, index: number, at: number): void {
    const { cells } = this;
    if (cells[at + COUNT] === 0) return;
    const figure = (parts[index] ??= emptyFigure()) as Figure;
    takeUnits(this.measures.kinds[index] as FigureKind, figure, cells[at + UNITS]!, cells[at + SCALE]! | 0);
    figure.count += cells[at + COUNT]! - 1;
    cells[at + UNITS] = cells[at + COUNT] = 0;
  }
}
