// Groups without a window. Running: a result after each record, with that record's time. Final: the results at the end,
// with each key's latest time and in that order. Ties go by the key's first record.

import { type Admission, DROP_LATE, NEVER_LATE } from "../../lib/time/admission.ts";
import { Grouping, type GroupSink } from "./grouping.ts";
import { RowQueue } from "./row_queue.ts";
import type { Row } from "./table.ts";
import type { SavedGroup, Totals } from "./totals.ts";

export class KeyGrouping<T> extends Grouping<T> {
  readonly order: "time" | "arrival";
  readonly admission: Admission;
  override readonly lag: number;
  private readonly queue = new RowQueue();

  constructor(
    private readonly timed: boolean,
    private readonly final: boolean,
    totals: Totals<T>,
    sink: GroupSink<T>,
  ) {
    super(totals, sink);
    this.order = timed ? "time" : "arrival";
    this.admission = timed ? DROP_LATE : NEVER_LATE;
    // A final result may carry any earlier time.
    this.lag = final ? Infinity : 0;
  }

  /** In arrival order nothing depends on them. */
  override get needsWatermarks(): boolean {
    return this.timed;
  }

  rows(): Iterable<Row> {
    return this.queue.all;
  }

  adopt(saved: SavedGroup): void {
    this.queue.push(this.totals.load(0, saved));
  }

  clear(): void {
    this.queue.all.forEach((row) => this.totals.clear(row));
    this.totals.table.clear();
    this.queue.clear();
  }

  protected opened(row: Row, first: T): void {
    const { table, fromAt, records } = this.totals;
    if (this.timed) table.cells[row + fromAt] = records.ts(first);
    this.queue.push(row);
  }

  protected add(record: T): void {
    const { stamp, totals: { table, toAt, records } } = this;
    const row = this.rowOf(0, record);
    if (this.mayRefuse && this.refuses(row, record)) return;
    if (this.timed) table.cells[row + toAt] = stamp.ts = records.ts(record);
    this.accumulate(row, record);
    if (this.final) return;
    stamp.ordinal = records.ordinal(record);
    this.write(0, row);
  }

  protected writeDue(watermark: number): boolean {
    const { fromAt, toAt } = this.totals;
    if (this.final && !this.isWriting) this.startWriting(this.sort(this.queue.all, toAt, fromAt), watermark);
    if (this.writeRows()) return true;
    this.clear();
    return false;
  }

  protected setStamp(row: Row): void {
    const { stamp, totals: { table: { cells }, fromAt, toAt } } = this;
    if (this.timed) stamp.ts = cells[row + toAt]!;
    stamp.tie = cells[row + fromAt]!;
  }

  /** All are cleared at once. */
  protected override finish(): void {}
}
