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
  private readonly rights: Buffer<T>;
  private readonly records: Records<T>;
  private readonly pacing: Pacing;

  constructor(private readonly wanted: Wanted, store: StateBackend<T>, private readonly sink: PairSink<T>) {
    this.rights = store.buffer("right");
    this.records = store.records;
    this.pacing = new Pacing(sink);
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { rights, records, wanted, sink, pacing } = this;
    for (let record = feed.next(); record !== undefined; record = feed.next()) {
      if (records.input(record) !== LEFT) {
        if (records.hasKey(record)) rights.add(record);
        continue;
      }
      let partner = records.hasKey(record) ? rights.firstOfKey(record) : undefined;
      if (partner !== undefined) this.state.pairs++;
      else if (wanted.left) sink.pair(Infinity, record, undefined);
      for (; wanted.pairs && partner !== undefined; partner = rights.nextOfKey(partner)) {
        sink.pair(Infinity, record, partner);
        if (pacing.isDue()) yield;
      }
      if (pacing.isDue()) yield;
    }
  }
}
