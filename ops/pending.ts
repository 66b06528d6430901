// Definitions that have yet to move into their operators' files.

import type { Item } from "../lib/state/item.ts";
import { type AggregateSink, aggregation } from "./aggregate.ts";
import { Process, type ProcessHost } from "./process.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import type { RecordCheck } from "./shared/fields.ts";
import { Measures, type Totals } from "./shared/measures.ts";
import type { RecordSink } from "./shared/operator.ts";
import type { Options } from "./shared/options.ts";
import type { ProcessModule } from "./shared/process_types.ts";
import { readWindow, windowsOf, type WindowSpec } from "./shared/windows.ts";
import { Union } from "./union.ts";

// connect

/** Code that gives one result or, if `flat`, one per element. */
export interface Mapping<Code> {
  expression: Code;
  flat: boolean;
}

export interface ConnectSpec<Code> {
  kind: "connect";
  left?: Mapping<Code>;
  right?: Mapping<Code>;
}

export interface ConnectSinks<T, Code> {
  sides(mappings: ConnectSpec<Code>): RecordSink<T>;
}

export const connect = {
  inputs: 2 as const,
  read<Code, Target>(options: Options<Code, Target>): ConnectSpec<Code> | ProcessSpec<Code, Target> {
    options.refuseWith("process", "leftMap", "rightMap", "leftFlatMap", "rightFlatMap");
    options.requireWith(["side", "broadcast", "preload"], "process");
    if (options.has("process")) return process.read(options, "process");
    return { kind: "connect", left: mappingOf(options, "left"), right: mappingOf(options, "right") };
  },
  traits: (): Traits => ({ time: "optional", order: "changes results", passesRecords: true }),
  create<T, Code>(
    spec: ConnectSpec<Code>,
    context: Context<T>,
    sinks: ConnectSinks<T, Code>,
  ): OperatorInstance<T, never> {
    return { operator: new Union(context.timed ? context.order : "arrival", sinks.sides(spec)) };
  },
};

function mappingOf<Code>(options: Options<Code>, side: "left" | "right"): Mapping<Code> | undefined {
  options.refuseWith(`${side}Map`, `${side}FlatMap`);
  const flat = options.has(`${side}FlatMap`);
  const expression = options.code(flat ? `${side}FlatMap` : `${side}Map`);
  return expression === undefined ? undefined : { expression, flat };
}

// process

export interface ProcessSpec<Code, Target> {
  kind: "process";
  module: Code;
  broadcast: boolean;
  sides: { name: string; to: Target }[];
  preload?: true;
}

export interface ProcessSinks<T, Code, Target> {
  host(spec: ProcessSpec<Code, Target>): { module: ProcessModule; host: ProcessHost<T> };
}

export const process = {
  inputs: 1 as const,
  read<Code, Target>(options: Options<Code, Target>, option = "module"): ProcessSpec<Code, Target> {
    const module = options.code(option);
    if (module === undefined) throw options.refusal({ kind: "missing", what: "a module", options: [option] });
    const broadcast = options.switched("broadcast") ?? false;
    return {
      kind: "process",
      module,
      broadcast,
      sides: options.sideOutputs(),
      preload: options.switched("preload"),
    };
  },
  traits: ({ preload }: ProcessSpec<unknown, unknown>, inputs: number): Traits => ({
    time: inputs === 2 && !preload ? "required" : "optional",
    toleratesMissingTime: true,
    order: "changes results",
  }),
  create<T extends Item, Code, Target>(
    spec: ProcessSpec<Code, Target>,
    { keyed, order }: Context<T>,
    sinks: ProcessSinks<T, Code, Target>,
  ): OperatorInstance<T, never> {
    const { module, host } = sinks.host(spec);
    return { operator: new Process({ module, keyed, broadcast: spec.broadcast, order }, host) };
  },
};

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
