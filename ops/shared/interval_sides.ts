// The two sides of a join on a time interval, each the mirror of the other.

import type { Buffer, Records, StateBackend } from "../../lib/state/backend.ts";
import type { Reach, Reaches } from "./reach.ts";

export class Side<T> {
  constructor(readonly waiting: Buffer<T>, private readonly records: Records<T>, readonly reach: Reach) {}

  deadline(record: T): number {
    return this.reach.deadline(this.records.ts(record));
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

  /** `prefix` tells its buffers from those of other sides in the same run. */
  constructor(store: Pick<StateBackend<T>, "records" | "buffer">, [left, right]: Reaches, prefix = "") {
    this.left = new Side(store.buffer(`${prefix}left`), store.records, left);
    this.right = new Side(store.buffer(`${prefix}right`), store.records, right);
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
