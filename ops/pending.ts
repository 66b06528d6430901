// Definitions that have yet to move into their operators' files.

import { parseDecimal } from "../lib/record/decimal.ts";
import type { Item } from "../lib/state/item.ts";
import { type AggregateSink, aggregation } from "./aggregate.ts";
import { AsofJoin } from "./asof_join.ts";
import type { JoinSinks } from "./join.ts";
import { Process, type ProcessHost } from "./process.ts";
import { Reconcile, type ReconcileSink } from "./reconcile.ts";
import { type Bounds, readBounds } from "./shared/bounds.ts";
import { Comparer } from "./shared/compare.ts";
import type { Context, OperatorInstance, Traits } from "./shared/definition.ts";
import type { RecordCheck } from "./shared/fields.ts";
import { Measures, type Totals } from "./shared/measures.ts";
import type { RecordSink } from "./shared/operator.ts";
import type { Options, OptionValue } from "./shared/options.ts";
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

// reconcile

export interface Comparison {
  left: string;
  right: string;
}

export interface ReconcileSpec {
  kind: "reconcile";
  bounds?: Bounds;
  compare: Comparison[];
  /** A decimal in plain spelling. */
  tolerance: string;
  check: boolean;
  /** Absent for `first`. Always set where the inputs have no key. */
  match?: "best";
  compareAll?: { ignore: string[] };
}

export interface ReconcileSinks<T> {
  reconciled(timed: boolean): ReconcileSink<T>;
}

export const reconcile = {
  inputs: 2 as const,
  read(options: Options): ReconcileSpec {
    options.requireWith(["tolerance"], "compare", "compareAll");
    options.requireWith(["ignore"], "compareAll");
    const isKeyed = ["key", "leftKey", "rightKey"].some((name) => options.has(name));
    const match = options.get("match")?.choice(["first", "best"]) ?? (isKeyed ? "first" : "best");
    const compare = options.get("compare")?.list().map(comparisonOf) ?? [];
    const compareAll = options.switched("compareAll") &&
      { ignore: options.get("ignore")?.list().map((field) => field.text()) ?? [] };
    if (!isKeyed && match === "first") {
      throw options.refusal({ kind: "missing", what: "a key", options: ["key"] });
    }
    if (!isKeyed && compare.length === 0 && !compareAll) {
      throw options.refusal({
        kind: "missing",
        what: "a key, or fields that must agree",
        options: ["key", "compare"],
      });
    }
    return {
      kind: "reconcile",
      bounds: readBounds(options),
      compare,
      tolerance: options.get("tolerance")?.decimal() ?? "0",
      check: options.switched("check") ?? false,
      match: match === "best" ? match : undefined,
      compareAll,
    };
  },
  traits: ({ bounds }: ReconcileSpec): Traits => ({
    time: bounds ? "required" : "optional",
    countsAsTime: true,
    reach: bounds,
  }),
  create<T extends Item>(
    { bounds, compare, tolerance }: ReconcileSpec,
    { store, field }: Context<T>,
    sinks: ReconcileSinks<T>,
  ): OperatorInstance<T, RecordCheck<T>> {
    const check = compare.length > 0 ? new Comparer(compare, parseDecimal(tolerance)!, field) : undefined;
    const operator = new Reconcile(
      { bounds, compare: check?.differences },
      store,
      sinks.reconciled(bounds !== undefined),
    );
    const figures = () => ({
      pairs: operator.state.matched + operator.state.mismatched,
      tally: operator.state,
    });
    return { operator, check, figures };
  },
};

function comparisonOf(field: OptionValue): Comparison {
  const wanted = 'a field name, or two as in "currency=ccy"';
  const names = field.text(wanted).split("=");
  if (names.length > 2 || names.includes("")) throw field.outOfRange(wanted);
  return { left: names[0]!, right: names.at(-1)! };
}

// asof-join

export interface AsofJoinSpec {
  kind: "asof-join";
  within?: number;
  how: "left" | "inner";
  /** Absent for `backward`. */
  direction?: "forward" | "nearest";
  excludeEqual?: true;
}

export const asofJoin = {
  inputs: 2 as const,
  read(options: Options): AsofJoinSpec {
    const direction = options.get("direction")?.choice(["backward", "forward", "nearest"]);
    return {
      kind: "asof-join",
      within: options.get("within")?.duration(0),
      how: options.get("how")?.choice(["left", "inner"]) ?? "left",
      direction: direction === "backward" ? undefined : direction,
      excludeEqual: options.switched("excludeEqual"),
    };
  },
  traits: ({ within = Infinity, direction }: AsofJoinSpec): Traits => ({
    time: "required",
    reach: { lower: direction === "forward" ? 0 : -within, upper: direction ? within : 0 },
  }),
  create<T>(
    { within = Infinity, how }: AsofJoinSpec,
    { store, keyed }: Context<T>,
    sinks: JoinSinks<T>,
  ): OperatorInstance<T, never> {
    const operator = new AsofJoin({ within, how, keyed }, store, sinks.pairs(true));
    return { operator, figures: () => operator.state };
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
