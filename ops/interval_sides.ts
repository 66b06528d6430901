// The two sides of a join on a time interval, each the mirror of the other.

import type { Bounds } from "../lib/job.ts";
import type { Item } from "../lib/state/item.ts";
import type { KeyedBuffer } from "../lib/state/keyed_buffer.ts";
import type { Store } from "../lib/state/store.ts";

export class Side<T extends Item> {
  /** How long after its own time a record may still find a partner. */
  readonly patience: number;

  /** A record's partners lie from `from` to `to` after it, both included. */
  constructor(readonly waiting: KeyedBuffer<T>, readonly from: number, readonly to: number) {
    this.patience = Math.max(to, 0);
  }

  deadline(record: T): number {
    return record.ts + this.patience;
  }
}

export function intervalSides<T extends Item>(store: Store<T>, { lower, upper }: Bounds): [Side<T>, Side<T>] {
  return [new Side(store.buffer("left"), lower, upper), new Side(store.buffer("right"), -upper, -lower)];
}

/**
 * Removes and gives the record whose deadline is earliest, if `watermark` has reached it; the left one on
 * a tie. The records must have been added in time order.
 */
export function takeExpired<T extends Item>(left: Side<T>, right: Side<T>, watermark: number): T | undefined {
  let side = left;
  let record = left.waiting.oldest();
  const rival = right.waiting.oldest();
  if (rival !== undefined && (record === undefined || right.deadline(rival) < left.deadline(record))) {
    side = right;
    record = rival;
  }
  if (record === undefined || side.deadline(record) > watermark) return undefined;
  side.waiting.remove(record);
  return record;
}
