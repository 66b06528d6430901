// The as-of join that looks back. Right records come first on a tie, so each left record's partner is the
// latest right record of its key so far, and only that one is held.

import { type Buffer, LEFT, type Records, type StateBackend } from "../../lib/state/backend.ts";
import { type Admission, DROP_LATE } from "../../lib/time/admission.ts";
import type { NearMisses } from "../shared/near_misses.ts";
import { type Feed, type Operator, Pacing, type PairSink } from "../shared/operator.ts";

export type Direction = "backward" | "forward" | "nearest";

export interface AsofOptions<T> {
  direction: Direction;
  excludeEqual: boolean;
  within: number;
  how: "left" | "inner";
  /** Without keys, every right record serves all. */
  keyed: boolean;
  nearMisses?: NearMisses<T>;
}

export class AsofJoin<T> implements Operator<T> {
  readonly order = "time, right first";
  readonly byNanos = true;
  readonly admission: Admission = DROP_LATE;
  state: { pairs: number } = { pairs: 0 };
  protected readonly latest: Buffer<T>;
  protected readonly records: Records<T>;
  protected readonly pacing: Pacing;

  constructor(
    protected readonly options: AsofOptions<T>,
    store: StateBackend<T>,
    private readonly sink: PairSink<T>,
  ) {
    this.latest = store.buffer("latest");
    this.records = store.records;
    this.pacing = new Pacing(sink);
  }

  inHand(): (T | undefined)[] {
    return [];
  }

  *step(feed: Feed<T>): Iterable<void> {
    for (;;) {
      const record = feed.next();
      while (this.forgetOneBehind(feed.watermark)) if (this.pacing.isDue()) yield;
      if (record === undefined) return;
      if (this.records.input(record) === LEFT) {
        this.write(record, this.canMatch(record) ? this.latest.firstOfKey(record) : undefined);
        if (this.pacing.isDue()) yield;
      } else if (this.canMatch(record)) this.noteRight(record, this.latest.supersede(record));
    }
  }

  protected canMatch(record: T): boolean {
    return this.records.hasKey(record) || !this.options.keyed;
  }

  /** Any right record may be one that an unmatched left record nearly matches. */
  protected noteRight(right: T, isRepeat: boolean): void {
    if (isRepeat) this.options.nearMisses?.noteRepeat(right);
    else this.options.nearMisses?.note(right);
  }

  protected write(left: T, partner: T | undefined): void {
    if (partner !== undefined) this.state.pairs++;
    else this.options.nearMisses?.note(left);
    if (partner !== undefined || this.options.how === "left") {
      this.sink.pair(this.records.ts(left), left, partner);
    }
  }

  /** Drops a right record that is too old for any left record after `watermark`, and says whether there was one. */
  protected forgetOneBehind(watermark: number): boolean {
    const time = watermark === Infinity ? Infinity : watermark - this.options.within;
    const oldest = time === -Infinity ? undefined : this.latest.oldest();
    if (oldest === undefined || this.records.ts(oldest) > time) return false;
    this.latest.remove(oldest);
    return true;
  }
}
