// The rule `first` without bounds, for inputs that nobody waits for. Once the records that wait outgrow memory, all go
// to partitions by key. At the end each partition is matched by itself, and the results are sorted into the order in
// which they would have come.

import type { Ordering, StateBackend } from "../../../lib/state/backend.ts";
import { Partitions, takeUpTo } from "../../../lib/state/partitions.ts";
import type { BetterPartners } from "./better_partners.ts";
import { FirstMatch } from "./first_match.ts";
import type { PairingOptions, PassFeed } from "./pairing.ts";

export class PartitionedFirstMatch<T> extends FirstMatch<T> {
  private readonly store: StateBackend<T>;
  private readonly partitions: Partitions<T>;
  /** A pair's left and right record lie side by side, at twice the serial number of the later one. */
  private readonly pairs: Ordering<T>;
  /** By input, in time order. */
  private readonly unmatched: Ordering<T>[];
  /** Of the record that is being matched within its partition. */
  private serial: number | undefined = undefined;

  constructor(
    options: PairingOptions<T>,
    betterPartners: BetterPartners<T> | undefined,
    private readonly isLive: boolean,
  ) {
    super(options, betterPartners);
    const { store, sorter } = options;
    this.store = store;
    this.partitions = new Partitions({ records: store.records, list: () => store.list(), sorter });
    this.pairs = sorter("pairs");
    this.unmatched = [sorter("unmatched left"), sorter("unmatched right")];
  }

  override *step(feed: PassFeed<T>): Iterable<void> {
    const { partitions, pacing } = this;
    if (this.store.isCrowded && !this.isLive) {
      for (const buffer of this.buffers) yield* partitions.takeOver(buffer);
    }
    if (partitions.size === 0) return yield* super.step(feed);
    for (let record; (record = feed.next()) !== undefined;) {
      partitions.add(record);
      if (pacing.isDue()) yield;
    }
    if (feed.watermark < Infinity) return;
    yield* partitions.drain((record, serial) => {
      this.serial = serial;
      this.take(record);
    }, () => this.setWaitingAside());
    this.serial = undefined;
    yield* this.writePairs();
    for (const records of this.unmatched) {
      yield* takeUpTo(records, Infinity, this.store.list(), (record) => this.writeUnmatched(record));
    }
  }

  override watermarkHold(): number {
    return this.partitions.size + this.pairs.size > 0 ? -Infinity : Infinity;
  }

  protected override writePair(ts: number, left: T, right: T, differs: string[] | undefined): void {
    if (this.serial === undefined) return super.writePair(ts, left, right, differs);
    this.pairs.add(left, 2 * this.serial);
    this.pairs.add(right, 2 * this.serial + 1);
  }

  private *setWaitingAside(): Iterable<void> {
    const { records, pacing } = this;
    for (const buffer of this.buffers) {
      for (let record; (record = buffer.oldest()) !== undefined;) {
        buffer.remove(record);
        this.unmatched[records.input(record)]!.add(record, records.ts(record));
        if (pacing.isDue()) yield;
      }
    }
  }

  private *writePairs(): Iterable<void> {
    const { pairs, records, comparer } = this;
    const taken = this.store.list();
    while (pairs.nextPosition() < Infinity) {
      taken.count = 0;
      pairs.takeSome(Infinity, taken);
      if (taken.count % 2 === 1) taken.push(pairs.take(), 0);
      for (let index = 0; index < taken.count; index += 2) {
        const [left, right] = [taken.record(index), taken.record(index + 1)];
        this.writePair(
          Math.max(records.ts(left), records.ts(right)),
          left,
          right,
          comparer?.differences(left, right),
        );
      }
      yield;
    }
  }
}
