// The operator of `aggregate` and `top`: it adds each record to its group's row, and writes the groups that are due.
// Its subclasses say what a group is, and when it is due. Records without a key are gathered as one key.

import type { RecordList } from "../../lib/state/backend.ts";
import type { Admission } from "../../lib/time/admission.ts";
import { type Feed, type Operator, Pacing, type ResultSink } from "../shared/operator.ts";
import type { ValueWriter } from "./accumulator.ts";
import type { Row } from "./table.ts";
import type { SavedGroup, Totals } from "./totals.ts";

/** A result's times, which are `NaN` where it has none. Results come in the order of `ts`, `tie` and `ordinal`. */
export class Stamp {
  ts = NaN;
  start = NaN;
  end = NaN;
  tie = 0.5;
  ordinal = 0.5;
}

/** A result is `begin`, its values, and `end`. The row and the stamp are only lent. */
export interface GroupSink<T> extends ResultSink, ValueWriter {
  /** For a sink that cannot spell a key from the label of its row. */
  opened?(row: Row, first: T): void;
  begin(keyRow: Row, stamp: Stamp): void;
  end(keyRow: Row, stamp: Stamp): void;
  /** A record that is bad in the company of the others. */
  refused(record: T, cause: string): void;
}

/** Fewer rows stay in the processor's cache. */
const MANY_ROWS = 4096;
const PREFETCHED = 64;
/** A row's place in a list of rows, which is never full. */
const ROW_LIST_BYTES = 12;

export abstract class Grouping<T> implements Operator<T> {
  abstract readonly order: "time" | "arrival";
  abstract readonly admission: Admission;
  readonly lag: number = 0;
  /** No result is due before the watermark has reached this. */
  protected due = Infinity;
  /** The scope of the table in which the next records are likely to have their rows. */
  protected scope = 0;
  protected readonly stamp = new Stamp();
  protected readonly pacing: Pacing;
  /** Whether `writeDue` has paused. The record that has made its results due then waits. */
  protected isWriting = false;
  private record: T | undefined = undefined;
  /** The rows that are being written, the next one's index, and which of its `count` results comes next. */
  private readonly ending = { rows: [] as ArrayLike<Row>, next: 0, nth: 0, count: 0 };
  private hasCurrencies = false;
  private hasTwoCurrencies = false;
  private prefetched = 0;
  private readonly hashes = new Int32Array(PREFETCHED);

  constructor(readonly totals: Totals<T>, protected readonly sink: GroupSink<T>) {
    this.pacing = new Pacing(sink);
  }

  /** The memory that its groups take. */
  get bytes(): number {
    return this.totals.bytes + this.totals.table.size * ROW_LIST_BYTES;
  }

  get needsWatermarks(): boolean {
    return true;
  }

  /** The rows that hold all its state. */
  abstract rows(): Iterable<Row>;
  /** Takes up a saved row. Rows may come in any order, between two steps. */
  abstract adopt(saved: SavedGroup): void;
  /** Drops every group. */
  abstract clear(): void;
  protected abstract add(record: T, position: number): void;
  /** Writes the results that are due, and moves `due` on. Says whether it has paused, to be called again. */
  protected abstract writeDue(watermark: number): boolean;

  /** Sets `stamp` for a row that `writeRows` is about to write. */
  protected abstract setStamp(row: Row): void;

  /** Takes a row whose results have been written. */
  protected finish(row: Row): void {
    this.totals.remove(row);
  }

  /** Groups of one key for which this differs have nothing to do with each other. It takes a group's `from`. */
  shardOf(_from: number): number {
    return 0;
  }

  /** The same for the group of a record at this position. */
  shardAt(_position: number): number {
    return 0;
  }

  save(row: Row): SavedGroup {
    return this.totals.save(row);
  }

  *step(feed: Feed<T>): Iterable<void> {
    while (this.runUntilPause(feed)) yield;
  }

  /** The row of the record's key, which is new if need be. `opened` is told of a new one. */
  protected rowOf(scope: number, record: T): Row {
    const { totals } = this;
    return totals.table.find(scope, totals.access.keyOf(record)) || this.open(scope, record);
  }

  protected abstract opened(row: Row, first: T): void;

  /** Whether `refuses` can be true. */
  protected get mayRefuse(): boolean {
    return this.hasTwoCurrencies;
  }

  /** Sets the record aside if its currency does not go with the row's, and says whether it did. */
  protected refuses(row: Row, record: T): boolean {
    const cause = this.totals.refusal(row, record);
    if (cause !== undefined) this.sink.refused(record, cause);
    return cause !== undefined;
  }

  protected accumulate(row: Row, record: T): void {
    this.totals.add(row, record);
    if (this.hasCurrencies) this.totals.noteCurrencies(row, record);
  }

  /** One result, under `stamp`. Only a sliding window has its key and its values in different rows. */
  protected write(nth: number, keyRow: Row, row = keyRow, subtractingRow = row): void {
    const { sink, stamp } = this;
    sink.begin(keyRow, stamp);
    this.totals.result(row, subtractingRow, sink, nth);
    sink.end(keyRow, stamp);
  }

  /** Names the rows that `writeRows` is to write. */
  protected startWriting(rows: ArrayLike<Row>, watermark: number): void {
    this.totals.isEmptying = watermark === Infinity;
    this.ending.rows = rows;
    this.ending.next = 0;
  }

  /** Goes on with those rows, and says whether it has paused. */
  protected writeRows(): boolean {
    const { totals, pacing, ending } = this;
    for (; ending.next < ending.rows.length; ending.next++, ending.nth = 0) {
      const row = ending.rows[ending.next]!;
      if (ending.nth === 0) {
        ending.count = totals.resultCount(row);
        this.stamp.ordinal = totals.table.cells[row + totals.ordinalAt]!;
        this.setStamp(row);
      }
      while (ending.nth < ending.count) {
        this.write(ending.nth++, row);
        if (pacing.isDue()) return true;
      }
      this.finish(row);
    }
    return false;
  }

  /** Sorts rows by the cells at these places, and then by their first records. */
  protected sort<Rows extends Row[] | Int32Array>(
    rows: Rows,
    firstAt = this.totals.ordinalAt,
    secondAt = firstAt,
  ): Rows {
    if (rows.length < 2) return rows;
    const { table: { cells }, ordinalAt } = this.totals;
    const compare = (a: Row, b: Row): number =>
      cells[a + firstAt]! - cells[b + firstAt]! || cells[a + secondAt]! - cells[b + secondAt]! ||
      cells[a + ordinalAt]! - cells[b + ordinalAt]!;
    // Most are in order already, and sorting would copy them twice.
    for (let at = 1; at < rows.length; at++) {
      if (compare(rows[at - 1]!, rows[at]!) > 0) return rows.sort(compare) as Rows;
    }
    return rows;
  }

  /** Says whether it has paused. V8 makes much better code of a plain method than of a generator. */
  private runUntilPause(feed: Feed<T>): boolean {
    const { totals, totals: { table } } = this;
    // Records are checked between pauses, and never while this runs.
    if (!this.hasTwoCurrencies && (this.hasCurrencies = totals.hasCurrencies)) {
      this.hasTwoCurrencies = totals.hasTwoCurrencies;
    }
    for (let record = this.isWriting ? this.record : feed.next();; record = feed.next()) {
      if (this.due <= feed.watermark) {
        this.record = record;
        if ((this.isWriting = this.writeDue(feed.watermark))) return true;
        totals.isEmptying = false;
      }
      if (record === undefined) return false;
      if (table.size >= MANY_ROWS && --this.prefetched <= 0) feed.lookAhead(this.prefetch);
      this.add(record, feed.position);
      if (this.pacing.isDue()) return true;
    }
  }

  private readonly prefetch = (list: RecordList<T>, from: number, to: number): void => {
    const { hashes, totals: { access, table } } = this;
    const count = this.prefetched = Math.min(to - from, PREFETCHED);
    let sum = 0;
    for (let at = 0; at < count; at++) {
      const { hash, view, start } = access.keyOf(list.record(from + at));
      hashes[at] = hash;
      sum ^= view.getUint8(start);
    }
    table.touched = sum;
    table.prefetch(this.scope, hashes, count);
  };

  private open(scope: number, first: T): Row {
    const row = this.totals.open(scope, first);
    this.sink.opened?.(row, first);
    this.opened(row, first);
    return row;
  }
}
