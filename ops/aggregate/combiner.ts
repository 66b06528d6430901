// Adds up records in one compact table before they reach their totals.
//
// With many keys, following the pointers from a key to its figures misses the processor's cache at every step.
// Here a key's number leads straight to its rows. Each row gathers for one group of that key at a time, such as a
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
/** For `distinct`, in the place of the units: where the row's latest id is in the queue. */
const LATEST_ID = 0;

const NO_GROUP = 0;
/** While keys are fewer than this, each has several rows, as shuffled input goes back and forth between groups. */
const SHARED_ROWS = 1 << 16;
/** The rows of fewer stay in the processor's cache. */
const MANY_KEYS = 2048;
const MOST_IDS_QUEUED = 1 << 19;

export class Combiner<T> {
  private cells = new Float64Array(0);
  private readonly stride: number;
  /** By row, and the rows that have one. */
  private readonly owners: (Totals | undefined)[] = [];
  private owned: number[] = [];
  /** How many bits of a row's number are its key's. The others are of its group. */
  private keyBits = 0;
  private numbering = 0;
  /** Distinct values wait here, so that each set is visited once for many. Each leads to its row's one before. */
  private readonly queue = { ids: [] as string[], earlier: [] as number[], count: 0 };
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
    if (keyNumber >> this.keyBits > 0) return false;
    const row = this.rowOf(keyNumber, group);
    const at = row * this.stride;
    if (at >= cells.length || cells[at + GROUP] !== group) return false;
    if (this.queue.count >= MOST_IDS_QUEUED) this.flushRows();
    cells[at + RECORDS]!++;
    for (let index = 0; index < kinds.length; index++) {
      if (!this.gather(record, row, index)) measures.addTo(this.owners[row]!, index, record);
    }
    return true;
  }

  /** `group` is the one that most of the records are likely to be in. */
  prefetch(records: readonly T[], from: number, group: number): void {
    const { cells, stride, guesses } = this;
    if (1 << this.keyBits < MANY_KEYS) return;
    this.measures.records.guessKeyNumbers!(records, from, guesses);
    let sum = 0;
    for (let index = 0; index < PREFETCHED; index++) {
      const at = this.rowOf(guesses[index]!, group) * stride;
      if (at + stride <= cells.length) sum += cells[at]! + cells[at + stride - 1]!;
    }
    // Or the reads would be left out.
    guesses[0] = sum;
  }

  open(totals: Totals, group: number): void {
    const { keyNumber, stride, owners } = this;
    if (keyNumber < 0) return;
    if (keyNumber >> this.keyBits > 0) this.widenFor(keyNumber);
    const row = this.rowOf(keyNumber, group);
    if (row * stride >= this.cells.length) {
      this.cells = new Float64Array(this.cells.buffer.transfer(16 * (row + 1) * stride));
    }
    while (owners.length <= row) owners.push(undefined);
    if (owners[row] === undefined) this.owned.push(row);
    else this.flushRow(row);
    owners[row] = totals;
    this.cells[row * stride + GROUP] = group;
  }

  /** Totals are complete only after this. */
  flush(): void {
    this.flushRows();
    for (const row of this.owned) {
      this.cells[row * this.stride + GROUP] = NO_GROUP;
      this.owners[row] = undefined;
    }
    this.owned = [];
  }

  private rowOf(keyNumber: number, group: number): number {
    return keyNumber + (group - 1 << this.keyBits & SHARED_ROWS - 1);
  }

  private widenFor(keyNumber: number): void {
    // Only each key's first row stays where it is.
    if (this.owners.length > 1 << this.keyBits) this.flush();
    this.keyBits = 32 - Math.clz32(keyNumber);
  }

  private renumber(): void {
    this.flush();
    this.numbering = this.measures.records.keyNumbering!;
  }

  /** Says whether the measure's cells could take the record's value. */
  private gather(record: T, row: number, index: number): boolean {
    const { cells, measures: { kinds, columns } } = this;
    const at = this.measureAt(row, index);
    const kind = kinds[index]!;
    const column = columns[index]!;
    if (kind === "distinct") {
      return 1 << this.keyBits >= MANY_KEYS && this.enqueue(column.reader.id(record), at);
    }
    if (!column.readUnits(record) || column.currency !== undefined) return false;
    if (column.scale > cells[at + SCALE]!) {
      this.flushFigure(row, index);
      cells[at + SCALE] = column.scale;
    }
    const kept = cells[at + UNITS]!;
    const units = rescaled(column.units, column.scale, cells[at + SCALE]!);
    if (Math.abs(kept) + Math.abs(units) > Number.MAX_SAFE_INTEGER) return false;
    if (cells[at + COUNT]!++ === 0 || kind === "sum" || kind === "mean") cells[at + UNITS] = kept + units;
    else cells[at + UNITS] = kind === "min" ? Math.min(kept, units) : Math.max(kept, units);
    return true;
  }

  private enqueue(id: string, at: number): true {
    const { cells, queue } = this;
    queue.ids[queue.count] = id;
    queue.earlier[queue.count] = cells[at + LATEST_ID]! | 0;
    cells[at + LATEST_ID] = queue.count++;
    cells[at + COUNT]!++;
    return true;
  }

  private measureAt(row: number, index: number): number {
    return row * this.stride + ROW_CELLS + index * MEASURE_CELLS;
  }

  private flushRows(): void {
    for (const row of this.owned) this.flushRow(row);
    this.queue.count = 0;
  }

  private flushRow(row: number): void {
    const { cells } = this;
    const at = row * this.stride;
    if (cells[at + RECORDS] === 0) return;
    const totals = this.owners[row]!;
    totals.count += cells[at + RECORDS]!;
    cells[at + RECORDS] = 0;
    for (let index = 0; index < totals.parts.length; index++) {
      if (this.measures.kinds[index] === "distinct") this.flushIds(row, index);
      else this.flushFigure(row, index);
    }
  }

  private flushIds(row: number, index: number): void {
    const { cells, measures, queue: { ids, earlier } } = this;
    const at = this.measureAt(row, index);
    for (let place = cells[at + LATEST_ID]! | 0; cells[at + COUNT]! > 0; cells[at + COUNT]!--) {
      measures.addIdTo(this.owners[row]!, index, ids[place]!);
      place = earlier[place]!;
    }
  }

  private flushFigure(row: number, index: number): void {
    const { cells } = this;
    const at = this.measureAt(row, index);
    if (cells[at + COUNT] === 0) return;
    const figure = (this.owners[row]!.parts[index] ??= emptyFigure()) as Figure;
    takeUnits(this.measures.kinds[index] as FigureKind, figure, cells[at + UNITS]!, cells[at + SCALE]! | 0);
    figure.count += cells[at + COUNT]! - 1;
    cells[at + UNITS] = cells[at + COUNT] = 0;
  }
}
