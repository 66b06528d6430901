// Aggregate: adds each key's records to a row of accumulators, and keeps no record.
//
// Running: a result after each record, with that record's time. Final: one per key at the end, with the
// key's latest time, in that order. Windowed: one per key and window, written as the joins' windows are.
// Records without a key are gathered as one key. Ties go by the key's first record.

import { accumulatorOf, type Measure, readMeasures } from "./aggregate/measures.ts";
import { MixedCurrencies } from "./aggregate/mixed_currencies.ts";
import { groupsOfVersion2 } from "./aggregate/version_2.ts";
import { groupOperator, type GroupSinks } from "./groups/create.ts";
import { Totals } from "./groups/totals.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import type { RecordCheck } from "./shared/fields.ts";
import type { Options } from "./shared/options.ts";
import { readWindow, type WindowSpec } from "./shared/windows.ts";

export interface AggregateSpec {
  kind: "aggregate";
  /** Never empty, and in the order of the result's fields. */
  measures: Measure[];
  window?: WindowSpec;
  final: boolean;
}

export type AggregateSinks<T> = GroupSinks<T>;

export function read(options: Options): AggregateSpec {
  const final = options.switched("final") ?? false;
  if (final) options.refuseWith("final", "window", "session");
  return { kind: "aggregate", measures: readMeasures(options), window: readWindow(options), final };
}

export function traits({ window }: AggregateSpec): Traits {
  return { time: window ? "required" : "optional", readsFieldsOnly: true, groupsRecords: true };
}

export function create<T>(
  { measures, window, final }: AggregateSpec,
  context: Context<T>,
  sinks: AggregateSinks<T>,
): OperatorInstance<T, RecordCheck<T>> {
  const host = sinks.groupHost();
  const totals = new Totals(context, host.access, host.memory);
  for (const measure of measures) totals.include(accumulatorOf(measure, totals));
  const summed = measures.find(({ kind }) => kind === "sum" || kind === "mean");
  if (summed && "field" in summed) totals.include(new MixedCurrencies(totals.table, context, summed.field));
  const gap = window?.kind === "session" ? window.gap : undefined;
  const upgrade = (state: object) => groupsOfVersion2(state, measures, gap);
  return groupOperator({ window, final, timed: context.timed, upgrade }, totals, host);
}
