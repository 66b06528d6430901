// The as-of joins that must look at right records of the left one's time or later: forward, nearest, and any
// that excludes equal times.
//
// Both inputs queue in time order, and the oldest left record is written once its partner is certain. Right
// records that lie before it move on to `latest`, which keeps one for each key.

import { type Buffer, LEFT, type Records, type StateBackend } from "../../lib/state/backend.ts";
import type { Feed, PairSink } from "../shared/operator.ts";
import { AsofJoin, type AsofOptions } from "./backward.ts";

const NANOS_PER_MS = 1e6;

export class LookaheadAsofJoin<T> extends AsofJoin<T> {
  private readonly lefts: Buffer<T>;
  private readonly rights: Buffer<T>;
  /** Within a step, the left record that is being answered. */
  private left: T | undefined = undefined;

  constructor(options: AsofOptions<T>, store: StateBackend<T>, sink: PairSink<T>) {
    super(options, store, sink);
    this.lefts = store.buffer("lefts");
    this.rights = store.buffer("rights");
  }

  watermarkHold(): number {
    const left = this.lefts.oldest();
    return left === undefined ? Infinity : this.records.ts(left) - 1;
  }

  override inHand(): (T | undefined)[] {
    return [this.left];
  }

  override *step(feed: Feed<T>): Iterable<void> {
    const { lefts, rights, records, pacing } = this;
    for (let record = feed.next(); record !== undefined; record = feed.next()) {
      if (records.input(record) === LEFT) lefts.add(record);
      else if (this.canMatch(record)) {
        this.noteRight(record, rights.firstOfKey(record) !== undefined);
        rights.add(record);
      }
    }
    const { watermark } = feed;
    for (let left = lefts.oldest(); left !== undefined; left = lefts.oldest()) {
      this.left = left;
      while (this.passOldestRightIfBefore(left)) if (pacing.isDue()) yield;
      while (this.forgetOneBehind(records.ts(left) - 1)) if (pacing.isDue()) yield;
      if (records.ts(left) > watermark || !this.writeIfCertain(left, watermark)) return;
      if (pacing.isDue()) yield;
    }
    while (rights.size > 0 && records.ts(rights.oldest()!) <= watermark) {
      this.passOldestRight();
      if (pacing.isDue()) yield;
    }
    while (this.forgetOneBehind(watermark)) if (pacing.isDue()) yield;
  }

  private passOldestRightIfBefore(left: T): boolean {
    const right = this.rights.oldest();
    const isBefore = right !== undefined && nanosFrom(this.records, left, right) < 0;
    if (isBefore) this.passOldestRight();
    return isBefore;
  }

  private passOldestRight(): void {
    const right = this.rights.oldest()!;
    this.rights.remove(right);
    if (this.options.direction !== "forward") this.latest.supersede(right);
  }

  private writeIfCertain(left: T, watermark: number): boolean {
    const { records, options: { direction, within } } = this;
    let partner: T | undefined;
    if (this.canMatch(left)) {
      partner = this.latest.firstOfKey(left);
      if (direction !== "backward") {
        const after = this.firstAfter(left);
        // Up to the watermark every record is known, so the last line of its time is too.
        const isKnown = after !== undefined && records.ts(after) <= watermark;
        const soonest = isKnown ? records.ts(after) : watermark + 1;
        const gap = (soonest - records.ts(left)) * NANOS_PER_MS + (isKnown ? nanosOf(records, after) : 0) -
          nanosOf(records, left);
        const isNearer = soonest - records.ts(left) <= within &&
          gap < (partner === undefined ? Infinity : nanosFrom(records, partner, left));
        if (isNearer && !isKnown) return false;
        if (isNearer) partner = after;
      }
    }
    this.lefts.remove(left);
    this.write(left, partner);
    return true;
  }

  /** The right record of its key that is next in time. */
  private firstAfter(left: T): T | undefined {
    const first = this.lastAtItsTime(this.rights.firstOfKey(left));
    const isExcluded = first !== undefined && this.options.excludeEqual &&
      nanosFrom(this.records, left, first) === 0;
    return isExcluded ? this.lastAtItsTime(this.rights.nextOfKey(first)) : first;
  }

  /** Drops the earlier lines of its key and time on the way, since no left record will get them. */
  private lastAtItsTime(right: T | undefined): T | undefined {
    while (right !== undefined) {
      const next = this.rights.nextOfKey(right);
      if (next === undefined || nanosFrom(this.records, right, next) > 0) break;
      this.rights.remove(right);
      right = next;
    }
    return right;
  }
}

function nanosOf<T>(records: Records<T>, record: T): number {
  return records.nanos?.(record) ?? 0;
}

function nanosFrom<T>(records: Records<T>, start: T, end: T): number {
  return (records.ts(end) - records.ts(start)) * NANOS_PER_MS + nanosOf(records, end) -
    nanosOf(records, start);
}
