// The rule `first`: records are taken in time order, left first on a tie. Each pairs with the earliest record
// of its key that waits on the other side within the bounds, or else waits until its deadline.

import { LEFT } from "../../../lib/state/backend.ts";
import type { Side } from "../../shared/interval_sides.ts";
import type { BetterPartners } from "./better_partners.ts";
import { Pairing, type PairingOptions, type PassFeed } from "./pairing.ts";

export class FirstMatch<T> extends Pairing<T> {
  constructor(options: PairingOptions<T>, private readonly betterPartners: BetterPartners<T> | undefined) {
    super(options);
  }

  *step(feed: PassFeed<T>): Iterable<void> {
    for (;;) {
      const record = feed.next();
      while (this.sides.due <= feed.watermark && this.expireOne(feed)) if (this.pacing.isDue()) yield;
      if (record === undefined) return;
      this.take(record);
      if (this.pacing.isDue()) yield;
    }
  }

  protected take(record: T): void {
    const { left, right } = this.sides;
    if (this.records.input(record) === LEFT) this.pairOrWait(record, left, right);
    else this.pairOrWait(record, right, left);
  }

  protected writePair(ts: number, left: T, right: T, differs: string[] | undefined): void {
    this.sink.pair(ts, left, right, differs, false);
  }

  protected writeUnmatched(record: T): void {
    this.betterPartners?.noteUnmatched(record);
    this.writeAlone(record);
  }

  private pairOrWait(record: T, ours: Side<T>, theirs: Side<T>): void {
    const partner = this.records.hasKey(record) ? this.earliestPartner(record, ours, theirs) : undefined;
    if (partner === undefined) return this.sides.wait(ours, record);
    const left = ours === this.sides.left ? record : partner;
    const right = ours === this.sides.left ? partner : record;
    const differs = this.comparer?.differences(left, right);
    this.betterPartners?.notePair(left, right, differs === undefined, theirs.waiting.nextOfKey(partner));
    theirs.waiting.remove(partner);
    this.writePair(this.records.ts(record), left, right, differs);
  }

  private expireOne(feed: PassFeed<T>): boolean {
    const record = this.sides.takeExpired(feed);
    if (record !== undefined) this.writeUnmatched(record);
    return record !== undefined;
  }
}
