// Definitions that have yet to move into their operators' files.

import type { Item } from "../lib/state/item.ts";
import { type AggregateSink, aggregation } from "./aggregate.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import type { RecordCheck } from "./shared/fields.ts";
import { Measures, type Totals } from "./shared/measures.ts";
import type { Options } from "./shared/options.ts";
import { readWindow, windowsOf, type WindowSpec } from "./shared/windows.ts";

// aggregate

const FIELD_MEASURES = ["sum", "min", "max", "mean", "distinct"] as const;

export type Measure = { kind: "count" } | { kind: typeof FIELD_MEASURES[number]; field: string };

export interface AggregateSpec {
  kind: "aggregate";
  /** Never empty, and in the order of the result's fields. */
  measures: Measure[];
  window?: WindowSpec;
  final: boolean;
}

export interface AggregateSinks<T extends Item> {
  /** What a result needs of its key, taken from the key's first record. */
  groupKey(first: T): unknown;
  aggregates(measures: Measures<T, unknown>): AggregateSink<Totals<unknown>>;
}

export const aggregate = {
  inputs: 1 as const,
  read(options: Options): AggregateSpec {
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
  },
  traits: ({ window }: AggregateSpec): Traits => ({ time: window ? "required" : "optional" }),
  create<T extends Item>(
    { measures, window, final }: AggregateSpec,
    { field, timed, zone }: Context<T>,
    sinks: AggregateSinks<T>,
  ): OperatorInstance<T, RecordCheck<T>> {
    const fold = new Measures(measures, field, sinks.groupKey);
    return {
      operator: aggregation(
        { windows: window && windowsOf(window, zone), timed, final },
        fold,
        sinks.aggregates(fold),
      ),
      check: fold.columns.length > 0 ? fold : undefined,
    };
  },
};
