// The two sides of a join on a time interval, each the mirror of the other.

import type { Buffer, Records, StateBackend } from "../../lib/state/backend.ts";
import type { Bounds } from "./bounds.ts";

export class Side<T> {
  /** A record's partners lie from `from` to `to` after it, both included. */
  readonly from: number = NaN;
  readonly to: number = NaN;
  /** How long after its own time a record may still find a partner. */
  private readonly patience: number = NaN;
  readonly waiting: Buffer<T>;
  private readonly records: Records<T>;

  constructor(waiting: Buffer<T>, records: Records<T>, from: number, to: number) {
    this.waiting = waiting;
    this.records = records;
    this.from = from;
    this.to = to;
    this.patience = Math.max(to, 0);
  }

  deadline(record: T): number {
    return this.records.ts(record) + this.patience;
  }

  /** `Infinity` if nothing waits. */
  firstDeadline(): number {
    const oldest = this.waiting.oldest();
    return oldest === undefined ? Infinity : this.deadline(oldest);
  }
}

export class Sides<T> {
  readonly left: Side<T>;
  readonly right: Side<T>;
  /** No deadline is before this. */
  due = -Infinity;

  constructor(store: Pick<StateBackend<T>, "records" | "buffer">, { lower, upper }: Bounds) {
    this.left = new Side(store.buffer("left"), store.records, lower, upper);
    this.right = new Side(store.buffer("right"), store.records, -upper, -lower);
  }

  wait(side: Side<T>, record: T): void {
    if (side.waiting.size === 0) this.due = Math.min(this.due, side.deadline(record));
    side.waiting.add(record);
  }

  /**
   * Removes and gives the record whose deadline is earliest, if the watermark has reached it; the left one on
   * a tie. The records must have been added in time order.
   */
  takeExpired({ watermark }: { watermark: number }): T | undefined {
    const { left, right } = this;
    const ours = left.firstDeadline();
    const theirs = right.firstDeadline();
    this.due = Math.min(ours, theirs);
    // Without bounds every deadline is `Infinity`, as is that of an empty side.
    const side = ours <= theirs && left.waiting.size > 0 ? left : right;
    const record = side.waiting.oldest();
    if (this.due > watermark || record === undefined) return undefined;
    side.waiting.remove(record);
    this.due = Math.min(side.firstDeadline(), side === left ? theirs : ours);
    return record;
  }
}
