// Aggregate without a window: a result after each record, or one for each key at the end.

import { type Admission, DROP_LATE, NEVER_LATE } from "../../lib/time/admission.ts";
import { type Feed, type Operator, Pacing } from "../shared/operator.ts";
import { type Combiner, type CombinerFactory, type Group, oneByOne } from "./combiner.ts";
import type { AggregateSink, Measures, Totals } from "./measures.ts";

interface State {
  keys: Map<string, { ts: number; accumulator: Totals }>;
}

const ONLY_GROUP: Group = { serial: 1 };

export class KeyAggregate<T> implements Operator<T> {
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
    this.combiner = (final && !timed ? combining : oneByOne)((record: T) => this.add(record));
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
    const totals = this.final ? [...this.state.keys.values()] : [];
    if (this.order === "time") totals.sort((a, b) => a.ts - b.ts);
    this.keys.clear();
    for (const { ts, accumulator } of totals) {
      this.sink.aggregated(ts, accumulator);
      if (this.pacing.isDue()) yield;
    }
  }

  private add(record: T): Totals | undefined {
    const { measures, sink, keys } = this;
    const id = measures.records.keyId(record);
    let total = keys.get(id);
    if (total === undefined) keys.set(id, total = { ts: NaN, accumulator: measures.create(record) });
    const refusal = measures.hasTwoCurrencies ? measures.refusal(total.accumulator, record) : undefined;
    if (refusal !== undefined) return void sink.refused(record, refusal);
    if (this.order === "time") total.ts = measures.records.ts(record);
    measures.add(total.accumulator, record);
    if (!this.final) sink.aggregated(total.ts, total.accumulator);
    return total.accumulator;
  }
}
