// Groups in sessions. Those that end together are written in the order of their first records.
//
// Records come in time order, so a session that gets one ends last of all. Each record therefore puts its session at the
// back of a queue, with its time. The session's earlier places there are stale from then on, and are passed over.

import { type Admission, DROP_LATE } from "../../lib/time/admission.ts";
import { Grouping, type GroupSink } from "./grouping.ts";
import { RowQueue } from "./row_queue.ts";
import type { Row } from "./table.ts";
import type { SavedGroup, Totals } from "./totals.ts";

/** Past this many places for each session, the stale ones are dropped. */
const MOST_PLACES = 4;
const PREFETCHED = 64;

export class SessionGrouping<T> extends Grouping<T> {
  readonly order = "time";
  readonly admission: Admission = DROP_LATE;
  /** A record at a session's very end still joins it, so the session outlasts its own time. */
  override readonly lag = 1;
  private readonly queue = new RowQueue();
  /** Rows that are still to be put into the queue. */
  private adopted: Row[] = [];

  constructor(private readonly gap: number, totals: Totals<T>, sink: GroupSink<T>) {
    super(totals, sink);
  }

  *rows(): Iterable<Row> {
    const { queue } = this;
    yield* this.adopted;
    for (let place = queue.start; place < queue.end; place++) {
      if (this.isCurrent(place)) yield queue.rows[place]!;
    }
  }

  adopt(saved: SavedGroup): void {
    this.adopted.push(this.totals.load(0, saved));
    this.due = -Infinity;
  }

  clear(): void {
    for (const row of this.rows()) this.totals.clear(row);
    this.totals.table.clear();
    this.queue.clear();
    this.adopted = [];
  }

  protected opened(row: Row, first: T): void {
    const { table, fromAt, toAt, records } = this.totals;
    table.cells[row + fromAt] = records.ts(first);
    table.cells[row + toAt] = -Infinity;
    this.due = Math.min(this.due, records.ts(first) + this.gap);
  }

  protected add(record: T): void {
    const { queue, totals: { table, toAt, records } } = this;
    const row = this.rowOf(0, record);
    if (this.mayRefuse && this.refuses(row, record)) return;
    this.accumulate(row, record);
    const ts = records.ts(record);
    if (table.cells[row + toAt] === ts) return;
    queue.push(row, table.cells[row + toAt] = ts);
    if (queue.length > MOST_PLACES * table.size + PREFETCHED) queue.keepOnly(this.isCurrent);
  }

  protected writeDue(watermark: number): boolean {
    const { queue, totals: { table, toAt } } = this;
    if (this.adopted.length > 0) {
      for (const row of this.sort(this.adopted.splice(0), toAt)) queue.push(row, table.cells[row + toAt]);
    }
    while (!this.writeRows()) {
      if ((this.due = this.firstEnd()) > watermark || queue.length === 0) return false;
      const ending = [queue.rows[queue.start++]!];
      while (this.firstEnd() === this.due) ending.push(queue.rows[queue.start++]!);
      this.startWriting(this.sort(ending), watermark);
    }
    return true;
  }

  protected setStamp(row: Row): void {
    const { stamp, totals: { table, fromAt } } = this;
    stamp.start = table.cells[row + fromAt]!;
    stamp.end = this.due;
    stamp.ts = this.due - 1;
  }

  private readonly isCurrent = (place: number): boolean => {
    const { queue, totals: { table, toAt } } = this;
    return table.cells[queue.rows[place]! + toAt] === queue.times[place];
  };

  /** When the session at the front ends, once the stale places before it are dropped. */
  private firstEnd(): number {
    const { queue, totals: { table } } = this;
    for (; queue.length > 0; queue.start++) {
      if (queue.start % PREFETCHED === 0) {
        table.prefetchToRemove(queue.rows, queue.start, Math.min(queue.end, queue.start + PREFETCHED));
      }
      if (this.isCurrent(queue.start)) return queue.times[queue.start]! + this.gap;
    }
    return Infinity;
  }
}
