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
    const { left, right } = this.sides;
    for (;;) {
      const record = feed.next();
      while (this.sides.due <= feed.watermark && this.expireOne(feed)) if (this.pacing.isDue()) yield;
      if (record === undefined) return;
      if (this.records.input(record) === LEFT) this.pairOrWait(record, left, right);
      else this.pairOrWait(record, right, left);
      if (this.pacing.isDue()) yield;
    }
  }

  private pairOrWait(record: T, ours: Side<T>, theirs: Side<T>): void {
    const partner = this.records.hasKey(record) ? this.earliestPartner(record, ours, theirs) : undefined;
    if (partner === undefined) return this.sides.wait(ours, record);
    const left = ours === this.sides.left ? record : partner;
    const right = ours === this.sides.left ? partner : record;
    const differs = this.comparer?.differences(left, right);
    this.betterPartners?.notePair(left, right, differs === undefined, theirs.waiting.nextOfKey(partner));
    theirs.waiting.remove(partner);
    this.sink.pair(this.records.ts(record), left, right, differs, false);
  }

  private expireOne(feed: PassFeed<T>): boolean {
    const record = this.sides.takeExpired(feed);
    if (record === undefined) return false;
    this.betterPartners?.noteUnmatched(record);
    this.writeAlone(record);
    return true;
  }
}
