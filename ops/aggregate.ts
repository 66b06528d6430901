// Aggregate: folds each key's records into an accumulator, and keeps no record.
//
// Running: a result after each record, with that record's time. Final: one per key at the end, with the
// key's latest time, in that order. Windowed: one per key and window, written as the joins' windows are.
// Records without a key are gathered as one key. Ties go by the key's first record.

import { KeyAggregate } from "./aggregate/by_key.ts";
import { SessionAggregate } from "./aggregate/by_session.ts";
import { WindowAggregate } from "./aggregate/by_window.ts";
import { type CombinerFactory, oneByOne } from "./aggregate/combiner.ts";
import { type AggregateSink, FIELD_MEASURES, type Measure, Measures } from "./aggregate/measures.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import type { RecordCheck } from "./shared/fields.ts";
import type { Options } from "./shared/options.ts";
import { readWindow, windowsOf, type WindowSpec } from "./shared/windows.ts";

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
  aggregates(measures: Measures<T>): AggregateSink<T>;
  combining?(measures: Measures<T>): CombinerFactory<T>;
}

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
  return { time: window ? "required" : "optional", readsFieldsOnly: true };
}

export function create<T>(
  { measures, window, final }: AggregateSpec,
  context: Context<T>,
  sinks: AggregateSinks<T>,
): OperatorInstance<T, RecordCheck<T>> {
  const figures = new Measures(measures, context, sinks.groupKey);
  const sink = sinks.aggregates(figures);
  const combining = sinks.combining?.(figures) ?? oneByOne;
  const windows = window && windowsOf(window, context.zone);
  const operator = windows === undefined
    ? new KeyAggregate(context.timed, final, figures, sink, combining)
    : "gap" in windows
    ? new SessionAggregate(windows.gap, figures, sink)
    : new WindowAggregate(windows, figures, sink, combining);
  return { operator, check: figures.columns.length > 0 ? figures : undefined };
}
