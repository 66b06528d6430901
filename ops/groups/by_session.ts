// Groups in sessions. Those that end together are written in the order of their first records.
//
// Records come in time order, so a session that gets one ends last of all. The open sessions are therefore a queue,
// linked through their rows, from which a session moves to the back with each record.

import { type Admission, DROP_LATE } from "../../lib/time/admission.ts";
import { Grouping, type GroupSink } from "./grouping.ts";
import type { Row } from "./table.ts";
import type { SavedGroup, Totals } from "./totals.ts";

export class SessionGrouping<T> extends Grouping<T> {
  readonly order = "time";
  readonly admission: Admission = DROP_LATE;
  /** A record at a session's very end still joins it, so the session outlasts its own time. */
  override readonly lag = 1;
  /** The cell whose two words are the rows before and after in the queue. */
  private readonly linksAt: number;
  private front: Row = 0;
  private back: Row = 0;
  /** Rows that are still to be put into the queue. */
  private adopted: Row[] = [];

  constructor(private readonly gap: number, totals: Totals<T>, sink: GroupSink<T>) {
    super(totals, sink);
    this.linksAt = totals.table.reserve(1);
  }

  *rows(): Iterable<Row> {
    yield* this.adopted;
    for (let row = this.front; row !== 0; row = this.after(row)) yield row;
  }

  adopt(saved: SavedGroup): void {
    this.adopted.push(this.totals.load(0, saved));
    this.due = -Infinity;
  }

  clear(): void {
    for (const row of this.rows()) this.totals.clear(row);
    this.totals.table.clear();
    this.front = this.back = 0;
    this.adopted = [];
  }

  protected opened(row: Row, first: T): void {
    const { table, fromAt, records } = this.totals;
    table.cells[row + fromAt] = records.ts(first);
    this.due = Math.min(this.due, records.ts(first) + this.gap);
    this.enqueue(row);
  }

  protected add(record: T): void {
    const { table, toAt, records } = this.totals;
    const row = this.rowOf(0, record);
    if (this.mayRefuse && this.refuses(row, record)) return;
    table.cells[row + toAt] = records.ts(record);
    if (row !== this.back) this.enqueue(this.unlink(row));
    this.accumulate(row, record);
  }

  protected *writeDue(watermark: number): Iterable<void> {
    if (this.adopted.length > 0) {
      for (const row of this.sort(this.adopted.splice(0), this.totals.toAt)) this.enqueue(row);
    }
    while ((this.due = this.endOf(this.front)) <= watermark && this.front !== 0) {
      const ending = [this.unlink(this.front)];
      while (this.endOf(this.front) === this.due) ending.push(this.unlink(this.front));
      yield* this.writeRows(this.sort(ending), this.stampOf, this.remove);
    }
  }

  private readonly stampOf = (row: Row): void => {
    const { stamp, totals: { table, fromAt } } = this;
    stamp.start = table.cells[row + fromAt]!;
    stamp.end = this.due;
    stamp.ts = this.due - 1;
  };

  private readonly remove = (row: Row): void => this.totals.remove(row);

  private endOf(row: Row): number {
    const { table, toAt } = this.totals;
    return row === 0 ? Infinity : table.cells[row + toAt]! + this.gap;
  }

  private after(row: Row): Row {
    return this.totals.table.words[2 * (row + this.linksAt) + 1]!;
  }

  private enqueue(row: Row): void {
    this.link(this.back, row);
    this.link(row, 0);
  }

  private unlink(row: Row): Row {
    this.link(this.totals.table.words[2 * (row + this.linksAt)]!, this.after(row));
    return row;
  }

  /** Makes them neighbours. 0 stands for either end of the queue. */
  private link(before: Row, after: Row): void {
    const { linksAt, totals: { table: { words } } } = this;
    if (before === 0) this.front = after;
    else words[2 * (before + linksAt) + 1] = after;
    if (after === 0) this.back = before;
    else words[2 * (after + linksAt)] = before;
  }
}
