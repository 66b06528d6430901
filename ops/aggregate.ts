// Aggregate: folds each key's records into an accumulator, and keeps no record.
//
// Running: a result after each record, with that record's time. Final: one per key at the end, with the
// key's latest time, in that order. Windowed: one per key and window, written as the joins' windows are.
// Records without a key are gathered as one key. Ties go by the key's first record.

import type { Records } from "../lib/state/backend.ts";
import { heapPop, heapPush } from "../lib/state/heap.ts";
import { type Admission, DROP_LATE, intoWindows, NEVER_LATE } from "../lib/time/admission.ts";
import type { Windows } from "../lib/time/windows.ts";
import type { Context, InputCount, OperatorInstance, Traits } from "./shared/definition.ts";
import type { RecordCheck } from "./shared/fields.ts";
import { FIELD_MEASURES, type Fold, type Measure, Measures, type Totals } from "./shared/measures.ts";
import type { Feed, Operator, ResultSink, Window } from "./shared/operator.ts";
import type { Options } from "./shared/options.ts";
import { readWindow, windowsOf, type WindowSpec } from "./shared/windows.ts";

export interface AggregateSink<A> extends ResultSink {
  /** `ts` is `NaN` without time. */
  aggregated(ts: number, accumulator: A, window?: Window): void;
}

export interface AggregateSpec {
  kind: "aggregate";
  /** Never empty, and in the order of the result's fields. */
  measures: Measure[];
  window?: WindowSpec;
  final: boolean;
}

export interface AggregateSinks<T> {
  /** What a result needs of its key, taken from the key's first record. */
  groupKey(first: T): unknown;
  aggregates(measures: Measures<T, unknown>): AggregateSink<Totals<unknown>>;
}

export const inputs: InputCount = 1;

export function read(options: Options): AggregateSpec {
  const final = options.switched("final") ?? false;
  if (final) options.refuseWith("final", "window", "session");
  const ofFields = options.each(FIELD_MEASURES).map((value) =>
    ({ kind: value.name, field: value.text("a field name") }) as Measure
  );
  const counts = options.switched("count") || ofFields.length === 0;
  return {
    kind: "aggregate",
    measures: counts ? [{ kind: "count" }, ...ofFields] : ofFields,
    window: readWindow(options),
    final,
  };
}

export function traits({ window }: AggregateSpec): Traits {
  return { time: window ? "required" : "optional" };
}

export function create<T>(
  { measures, window, final }: AggregateSpec,
  context: Context<T>,
  sinks: AggregateSinks<T>,
): OperatorInstance<T, RecordCheck<T>> {
  const { store: { records }, timed, zone } = context;
  const fold = new Measures(measures, context, sinks.groupKey);
  const sink = sinks.aggregates(fold);
  const windows = window && windowsOf(window, zone);
  const operator = windows === undefined
    ? new KeyAggregate(timed, final, records, fold, sink)
    : "gap" in windows
    ? new SessionAggregate(windows.gap, records, fold, sink)
    : new WindowAggregate(windows, records, fold, sink);
  return { operator, check: fold.columns.length > 0 ? fold : undefined };
}

class KeyAggregate<T, A> implements Operator<T> {
  readonly order: "time" | "arrival";
  readonly admission: Admission;
  readonly lag: number;
  state = { keys: new Map<string, { ts: number; accumulator: A }>() };

  constructor(
    timed: boolean,
    private readonly final: boolean,
    private readonly records: Records<T>,
    private readonly fold: Fold<T, A>,
    private readonly sink: AggregateSink<A>,
  ) {
    this.order = timed ? "time" : "arrival";
    this.admission = timed ? DROP_LATE : NEVER_LATE;
    // A final result may carry any earlier time.
    this.lag = final ? Infinity : 0;
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { fold, sink, state: { keys } } = this;
    for (let record = feed.next(); record !== undefined; record = feed.next()) {
      const id = this.records.keyId(record);
      let total = keys.get(id);
      if (total === undefined) keys.set(id, total = { ts: NaN, accumulator: fold.create(record) });
      total.ts = this.records.ts(record);
      fold.add(total.accumulator, record);
      if (!this.final) sink.aggregated(total.ts, total.accumulator);
      if (sink.full) yield;
    }
    if (feed.watermark < Infinity) return;
    const totals = this.final ? [...keys.values()] : [];
    if (this.order === "time") totals.sort((a, b) => a.ts - b.ts);
    keys.clear();
    for (const { ts, accumulator } of totals) {
      sink.aggregated(ts, accumulator);
      if (sink.full) yield;
    }
  }
}

const isLess = (a: number, b: number): boolean => a < b;

/** With a single input, records need no sorting: each goes straight into its open windows. */
class WindowAggregate<T, A> implements Operator<T> {
  readonly order = "arrival";
  readonly admission: Admission;
  /** `due` is a heap of the indexes in `open`. */
  state = { open: new Map<number, Map<string, A>>(), due: [] as number[] };

  constructor(
    private readonly windows: Windows,
    private readonly records: Records<T>,
    private readonly fold: Fold<T, A>,
    private readonly sink: AggregateSink<A>,
  ) {
    this.admission = intoWindows(windows);
  }

  *step(feed: Feed<T>): Iterable<void> {
    const { windows, sink, state: { open, due } } = this;
    for (;;) {
      const record = feed.next();
      while (due.length > 0 && windows.end(due[0]!) - 1 <= feed.watermark) {
        const index = heapPop(due, isLess)!;
        const window = { start: windows.start(index), end: windows.end(index) };
        for (const accumulator of open.get(index)!.values()) {
          sink.aggregated(window.end - 1, accumulator, window);
          if (sink.full) yield;
        }
        open.delete(index);
      }
      if (record === undefined) return;
      this.add(
        record,
        windows.firstEndingAfter(feed.position),
        windows.lastStartingBy(this.records.ts(record)),
      );
      if (sink.full) yield;
    }
  }

  private add(record: T, firstWindow: number, lastWindow: number): void {
    const { open, due } = this.state;
    const id = this.records.keyId(record);
    for (let index = firstWindow; index <= lastWindow; index++) {
      let keys = open.get(index);
      if (keys === undefined) {
        open.set(index, keys = new Map());
        heapPush(due, index, isLess);
      }
      let accumulator = keys.get(id);
      if (accumulator === undefined) keys.set(id, accumulator = this.fold.create(record));
      this.fold.add(accumulator, record);
    }
  }
}

interface Session<A> extends Window {
  id: string;
  ordinal: number;
  /** Its place in the heap, which is its `end` as of when it was put there. */
  due: number;
  accumulator: A;
}

const isDueSooner = <A>(a: Session<A>, b: Session<A>): boolean =>
  (a.due - b.due || a.ordinal - b.ordinal) < 0;

class SessionAggregate<T, A> implements Operator<T> {
  readonly order = "time";
  readonly admission: Admission = DROP_LATE;
  /** A record at a session's very end still joins it, so the session outlasts its own time. */
  readonly lag = 1;
  state = { open: new Map<string, Session<A>>(), due: [] as Session<A>[] };

  constructor(
    private readonly gap: number,
    private readonly records: Records<T>,
    private readonly fold: Fold<T, A>,
    private readonly sink: AggregateSink<A>,
  ) {}

  *step(feed: Feed<T>): Iterable<void> {
    const { open, due } = this.state;
    for (;;) {
      const record = feed.next();
      while (due.length > 0 && due[0]!.due <= feed.watermark) {
        const session = heapPop(due, isDueSooner)!;
        if (session.end > session.due) {
          session.due = session.end;
          heapPush(due, session, isDueSooner);
        } else {
          open.delete(session.id);
          this.sink.aggregated(session.end - 1, session.accumulator, session);
          if (this.sink.full) yield;
        }
      }
      if (record === undefined) return;
      this.add(record);
    }
  }

  private add(record: T): void {
    const [ts, ordinal] = [this.records.ts(record), this.records.ordinal(record)];
    const id = this.records.keyId(record);
    const end = ts + this.gap;
    let session = this.state.open.get(id);
    if (session === undefined) {
      session = { id, ordinal, start: ts, end, due: end, accumulator: this.fold.create(record) };
      this.state.open.set(id, session);
      heapPush(this.state.due, session, isDueSooner);
    }
    session.end = end;
    this.fold.add(session.accumulator, record);
  }
}
