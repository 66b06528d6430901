// Aggregate without a window: a result after each record, or one for each key at the end.

import { type Admission, DROP_LATE, NEVER_LATE } from "../../lib/time/admission.ts";
import { type Feed, type Operator, Pacing } from "../shared/operator.ts";
import { type Combiner, type CombinerFactory, type Group, oneByOne, type TotalsKeeper } from "./combiner.ts";
import type { AggregateSink, Measures, Totals } from "./measures.ts";

interface OfKey {
  ts: number;
  accumulator: Totals;
}

interface State {
  keys: Map<string, OfKey>;
}

const ONLY_GROUP: Group = { serial: 1 };

export class KeyAggregate<T> implements Operator<T>, TotalsKeeper<T, Group> {
  readonly order: "time" | "arrival";
  readonly admission: Admission;
  readonly lag: number;
  private keys: State["keys"] = new Map();
  private readonly combiner: Combiner<T, Group>;
  private readonly pacing: Pacing;

  constructor(
    timed: boolean,
    private readonly final: boolean,
    private readonly measures: Measures<T>,
    private readonly sink: AggregateSink<T>,
    combining: CombinerFactory<T>,
  ) {
    this.order = timed ? "time" : "arrival";
    this.admission = timed ? DROP_LATE : NEVER_LATE;
    // A final result may carry any earlier time.
    this.lag = final ? Infinity : 0;
    this.pacing = new Pacing(sink);
    // In other cases each record changes more than its key's totals.
    this.combiner = (final && !timed ? combining : oneByOne)(this);
  }

  get state(): State {
    this.combiner.flush();
    return { keys: this.keys };
  }

  set state({ keys }: State) {
    this.keys = keys;
  }

  *step(feed: Feed<T>): Iterable<void> {
    for (let record = feed.next(); record !== undefined; record = feed.next()) {
      this.combiner.add(record, feed, ONLY_GROUP, -Infinity, Infinity);
      if (this.pacing.isDue()) yield;
    }
    if (feed.watermark < Infinity) return;
    const unkept = this.combiner.close(ONLY_GROUP);
    const kept = this.final ? [...this.keys.values()] : [];
    if (this.order === "time") kept.sort((a, b) => a.ts - b.ts);
    this.keys.clear();
    for (const { ts, accumulator } of kept) {
      this.sink.aggregated(ts, accumulator);
      if (this.pacing.isDue()) yield;
    }
    for (const totals of unkept) {
      this.sink.aggregated(NaN, totals);
      if (this.pacing.isDue()) yield;
    }
  }

  addAlone(record: T): void {
    const { measures, sink } = this;
    const ofKey = this.ofKey(record);
    const refusal = measures.hasTwoCurrencies ? measures.refusal(ofKey.accumulator, record) : undefined;
    if (refusal !== undefined) return sink.refused(record, refusal);
    if (this.order === "time") ofKey.ts = measures.records.ts(record);
    measures.add(ofKey.accumulator, record);
    if (!this.final) sink.aggregated(ofKey.ts, ofKey.accumulator);
  }

  findTotals(record: T): Totals | undefined {
    return this.keys.size === 0 ? undefined : this.keys.get(this.measures.records.keyId(record))?.accumulator;
  }

  findOrMakeTotals(record: T): Totals {
    return this.ofKey(record).accumulator;
  }

  private ofKey(record: T): OfKey {
    const { measures, keys } = this;
    const id = measures.records.keyId(record);
    let ofKey = keys.get(id);
    if (ofKey === undefined) keys.set(id, ofKey = { ts: NaN, accumulator: measures.create(record) });
    return ofKey;
  }
}
