// The frame of the rules that must see later records before they can decide on one.
//
// Records first queue in `ahead`. They leave it in time order, each to be matched or to wait. The head of the queue
// stays until it is certain which; meanwhile the records behind it show its rivals.

import type { Buffer, Copies } from "../../../lib/state/backend.ts";
import { Pairing, type PairingOptions, type PassFeed } from "./pairing.ts";

/** So many records arrive together, so that their waits for memory can overlap. */
const ARRIVALS = 64;

export abstract class LookingAhead<T> extends Pairing<T> {
  protected readonly ahead: Buffer<T>;
  protected readonly copies: Copies<T>;
  /** No record of this time or before is still to leave the queue. */
  protected readonly done = { watermark: -Infinity };

  constructor(options: PairingOptions<T>) {
    super(options);
    this.copies = options.store.copies;
    this.ahead = options.buffer("ahead");
    this.buffers.push(this.ahead);
  }

  override watermarkHold(): number {
    const head = this.ahead.oldest();
    return head === undefined ? Infinity : this.records.ts(head) - 1;
  }

  *step(feed: PassFeed<T>): Iterable<void> {
    const { ahead, done, pacing } = this;
    for (let hasMore = true; hasMore;) {
      const arrivals: T[] = [];
      let isDue = false;
      while (hasMore && arrivals.length < ARRIVALS && !isDue) {
        const record = feed.next();
        if (record === undefined) hasMore = false;
        else {
          arrivals.push(record);
          isDue = pacing.isDue();
        }
      }
      this.arrive(arrivals);
      if (isDue) yield;
    }
    for (;;) {
      const head = ahead.oldest();
      done.watermark = head === undefined ? feed.watermark : this.records.ts(head) - 1;
      if (!this.expireOne() && (head === undefined || !this.decide(head, feed.watermark))) return;
      if (pacing.isDue()) yield;
    }
  }

  protected abstract arrive(records: T[]): void;

  /** Deals with the head of the queue, and says whether it could get any further. */
  protected abstract decide(head: T, watermark: number): boolean;

  /** Lets go of a record that is due by `done`, and says whether there was one. */
  protected expireOne(): boolean {
    const record = this.sides.due <= this.done.watermark ? this.sides.takeExpired(this.done) : undefined;
    if (record === undefined) return false;
    this.forget(record);
    this.writeAlone(record);
    return true;
  }

  /** Told of each record that has expired. */
  protected forget(_record: T): void {}

  /** Moves the head of the queue to its side. */
  protected wait(head: T): true {
    this.ahead.remove(head);
    this.sides.wait(this.sideOf(head), head);
    return true;
  }
}
