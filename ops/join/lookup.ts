// A join against a right input that has been read whole: each left record is answered as it comes.

import { type Buffer, LEFT, type Records, type StateBackend } from "../../lib/state/backend.ts";
import { type Admission, NEVER_LATE } from "../../lib/time/admission.ts";
import type { Wanted } from "../shared/how.ts";
import { type Feed, type Operator, Pacing, type PairSink } from "../shared/operator.ts";

export class Lookup<T> implements Operator<T> {
  /** The runtime gives it every right record before any left one. */
  readonly order = "arrival";
  readonly admission: Admission = NEVER_LATE;
  /** Its results have no time. */
  readonly lag = Infinity;
  /** The left records that have found a partner. */
  state: { pairs: number } = { pairs: 0 };
  private partner: T | undefined = undefined;
  private readonly rights: Buffer<T>;
  private readonly records: Records<T>;
  private readonly pacing: Pacing;

  constructor(private readonly wanted: Wanted, store: StateBackend<T>, private readonly sink: PairSink<T>) {
    this.rights = store.buffer("right");
    this.records = store.records;
    this.pacing = new Pacing(sink);
  }

  inHand(): (T | undefined)[] {
    return [this.partner];
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { rights, records, sink, pacing } = this;
    for (let record = feed.next(); record !== undefined; record = feed.next()) {
      if (records.input(record) === LEFT) this.partner = this.firstPartner(record);
      else if (records.hasKey(record)) rights.add(record);
      for (; this.partner !== undefined; this.partner = rights.nextOfKey(this.partner)) {
        sink.pair(Infinity, record, this.partner);
        if (pacing.isDue()) yield;
      }
      if (pacing.isDue()) yield;
    }
    while (feed.watermark === Infinity && rights.size > 0) {
      rights.remove(rights.oldest()!);
      if (pacing.isDue()) yield;
    }
  }

  /** Writes the record if it has none. Gives none where pairs are not wanted. */
  private firstPartner(left: T): T | undefined {
    const { wanted } = this;
    const partner = this.records.hasKey(left) ? this.rights.firstOfKey(left) : undefined;
    if (partner !== undefined) this.state.pairs++;
    else if (wanted.left) this.sink.pair(Infinity, left, undefined);
    return wanted.pairs ? partner : undefined;
  }
}
