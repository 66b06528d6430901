// Interval join: every left and right record of one key with left.ts + lower ≤ right.ts ≤ left.ts + upper.
//
// A pair's time is the later of the two. A record waits until the watermark reaches its deadline; if it has
// had no partner by then it is unmatched, with the deadline as its time. At one time, pairs come before
// unmatched records. A late record takes no part. Arrival order gives the same results, each pair as soon as
// its second record comes.

import type { Bounds, How } from "../lib/job.ts";
import { type Item, LEFT, NO_KEY } from "../lib/state/item.ts";
import type { Sorter } from "../lib/state/sorter.ts";
import type { Store } from "../lib/state/store.ts";
import { type Admission, DROP_LATE } from "../lib/time/admission.ts";
import { WANTED, type Wanted } from "./how.ts";
import { intervalSides, type Side, takeExpired } from "./interval_sides.ts";
import type { Feed, Operator, PairSink } from "./operator.ts";

export class IntervalJoin<T extends Item> implements Operator<T> {
  readonly order: "time" | "arrival";
  readonly admission: Admission = DROP_LATE;
  state: { pairs: number } = { pairs: 0 };
  private readonly left: Side<T>;
  private readonly right: Side<T>;
  private readonly wanted: Wanted;
  /** In arrival order the oldest record need not expire first, so copies wait here by deadline. */
  private readonly deadlines: Sorter<T> | undefined;

  constructor(
    options: { bounds: Bounds; how: How; order: "time" | "arrival" },
    store: Store<T>,
    private readonly sink: PairSink<T>,
  ) {
    this.order = options.order;
    [this.left, this.right] = intervalSides(store, options.bounds);
    this.wanted = WANTED[options.how];
    this.deadlines = options.order === "arrival" ? store.ofCopies(store.sorter("deadlines")) : undefined;
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { sink } = this;
    const inTimeOrder = this.deadlines === undefined;
    for (;;) {
      const record = feed.next();
      while (this.expireOne(feed.watermark)) if (sink.full) yield;
      if (record === undefined) return;

      const ours = record.input === LEFT ? this.left : this.right;
      const { waiting } = record.input === LEFT ? this.right : this.left;
      // In time order, partners that lie wholly after the record have not come yet.
      const mayHavePartners = record.hash !== NO_KEY && !(inTimeOrder && ours.from > 0);
      let partner = mayHavePartners ? waiting.firstOfKey(record) : undefined;
      for (; partner !== undefined; partner = waiting.nextOfKey(partner)) {
        const distance = partner.ts - record.ts;
        if (distance > ours.to && inTimeOrder) break;
        if (distance > ours.to || distance < ours.from) continue;
        record.matched = true;
        if (!partner.matched) waiting.markMatched(partner);
        this.writePair(record, partner);
        if (sink.full) yield;
      }
      if (this.mustWait(record, ours)) {
        ours.waiting.add(record);
        this.deadlines?.add(record.copy(), ours.deadline(record));
      }
    }
  }

  private writePair(record: T, partner: T): void {
    this.state.pairs++;
    if (!this.wanted.pairs) return;
    const ts = Math.max(record.ts, partner.ts);
    if (record.input === LEFT) this.sink.pair(ts, record, partner);
    else this.sink.pair(ts, partner, record);
  }

  private mustWait(record: T, ours: Side<T>): boolean {
    if (this.isWantedAlone(record)) return true;
    if (record.hash === NO_KEY) return false;
    if (this.deadlines !== undefined) return true;
    // At one time left records come first, so a right record has already met those of its own time.
    return record.input === LEFT ? ours.to >= 0 : ours.to > 0;
  }

  private isWantedAlone(record: T): boolean {
    return !record.matched && (record.input === LEFT ? this.wanted.left : this.wanted.right);
  }

  private expireOne(watermark: number): boolean {
    const record = this.deadlines === undefined
      ? takeExpired(this.left, this.right, watermark)
      : this.takeExpiredOutOfOrder(this.deadlines, watermark);
    if (record === undefined) return false;
    if (this.isWantedAlone(record)) {
      if (record.input === LEFT) this.sink.pair(this.left.deadline(record), record, undefined);
      else this.sink.pair(this.right.deadline(record), undefined, record);
    }
    return true;
  }

  private takeExpiredOutOfOrder(deadlines: Sorter<T>, watermark: number): T | undefined {
    if (deadlines.size === 0 || deadlines.nextPosition() > watermark) return undefined;
    const copy = deadlines.take();
    const { waiting } = copy.input === LEFT ? this.left : this.right;
    let record = waiting.firstOfKey(copy)!;
    while (record.ordinal !== copy.ordinal) record = waiting.nextOfKey(record)!;
    waiting.remove(record);
    return record;
  }
}
