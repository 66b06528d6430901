// As-of join: each left record with the latest right record of its key whose time is not after its own.
//
// Of right records at one time the last line counts, and one that is exactly `within` old still does. A
// result has the left record's time. One right record is held per key. A late record takes no part.

import { type Item, LEFT, NO_KEY } from "../lib/state/item.ts";
import type { KeyedBuffer } from "../lib/state/keyed_buffer.ts";
import type { Store } from "../lib/state/store.ts";
import { type Admission, DROP_LATE } from "../lib/time/admission.ts";
import type { Feed, Operator, PairSink } from "./operator.ts";

export interface AsofOptions {
  within: number;
  how: "left" | "inner";
  /** Without keys, the latest right record serves all. */
  keyed: boolean;
}

export class AsofJoin<T extends Item> implements Operator<T> {
  readonly order = "time, right first";
  readonly admission: Admission = DROP_LATE;
  state: { pairs: number } = { pairs: 0 };
  private readonly latest: KeyedBuffer<T>;

  constructor(private readonly options: AsofOptions, store: Store<T>, private readonly sink: PairSink<T>) {
    this.latest = store.buffer("latest");
  }

  *step(feed: Feed<T>): Iterable<void> {
    for (;;) {
      const record = feed.next();
      this.forgetUpTo(feed.watermark - this.options.within, feed.watermark === Infinity);
      if (record === undefined) return;

      const canMatch = record.hash !== NO_KEY || !this.options.keyed;
      const known = canMatch ? this.latest.firstOfKey(record) : undefined;
      if (record.input === LEFT) {
        if (known !== undefined) this.state.pairs++;
        if (known !== undefined || this.options.how === "left") this.sink.pair(record.ts, record, known);
        if (this.sink.full) yield;
      } else if (canMatch) {
        if (known !== undefined) this.latest.remove(known);
        this.latest.add(record);
      }
    }
  }

  private forgetUpTo(time: number, ended: boolean): void {
    const { latest } = this;
    for (let old = latest.oldest(); old !== undefined && (ended || old.ts <= time); old = latest.oldest()) {
      latest.remove(old);
    }
  }
}
